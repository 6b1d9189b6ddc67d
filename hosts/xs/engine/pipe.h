// Frames to and from Node, over the standard streams: a little-endian 32-bit length, then that many bytes.
#ifndef LULLWAVE_PIPE_H
#define LULLWAVE_PIPE_H

#include <stddef.h>
#include <stdint.h>

void pipe_read(void* into, size_t length);
uint32_t pipe_read_word(void);
void pipe_write(const void* bytes, size_t length);
void pipe_write_word(uint32_t word);
void pipe_flush(void);

#endif
