#include "pipe.h"

#include <string.h>

#include "target.h"

enum { BUFFER_BYTES = 16384 };
static OUTSIDE_RAM uint8_t input[BUFFER_BYTES], output[BUFFER_BYTES];
static size_t input_start, input_end, output_end;

static size_t lesser(size_t a, size_t b) {
  return a < b ? a : b;
}

void pipe_flush(void) {
  if (output_end > 0) target_write(output, output_end);
  output_end = 0;
}

void pipe_read(void* into, size_t length) {
  for (size_t done = 0; done < length;) {
    if (input_start == input_end) {
      pipe_flush();
      input_start = 0;
      input_end = target_read(input, BUFFER_BYTES);
      if (input_end == 0) target_fail("the input ended");
    }
    size_t piece = lesser(length - done, input_end - input_start);
    memcpy((uint8_t*)into + done, input + input_start, piece);
    input_start += piece;
    done += piece;
  }
}

void pipe_write(const void* bytes, size_t length) {
  for (size_t done = 0; done < length;) {
    if (output_end == BUFFER_BYTES) pipe_flush();
    size_t piece = lesser(length - done, BUFFER_BYTES - output_end);
    memcpy(output + output_end, (const uint8_t*)bytes + done, piece);
    output_end += piece;
    done += piece;
  }
}

uint32_t pipe_read_word(void) {
  uint32_t word;
  pipe_read(&word, sizeof(word));
  return word;
}

void pipe_write_word(uint32_t word) {
  pipe_write(&word, sizeof(word));
}
