#include "natives.h"

#include "pipe.h"
#include "preload.h"
#include "target.h"

// xsmc.h and kernel-binding.h cannot be included beside XS's own header.
txInteger _xsmcGetBuffer(txMachine* the, txSlot* slot, void** data, txUnsigned* count, txBoolean writable);
void xs_load_kernels(txMachine* the);
void xs_crc32(txMachine* the);
uint8_t* kernel_view_bytes(txMachine* the, int position, bool is_written, uint32_t* length);

/** More than the harness allocates for one message. */
enum { SPARE_SLOTS = 192, SPARE_CHUNK_BYTES = 3072 };
/** No kind of slot has this code. */
enum { STACK_PAINT = 0x7e };
/** In place of a frame's length: the reply is the double that follows. */
static const uint32_t NUMBER_REPLY = 0xffffffff;

static void write_frame(txMachine* the) {
  void* data;
  txUnsigned length;
  if (mxArgv(0)->kind == XS_REFERENCE_KIND) _xsmcGetBuffer(the, mxArgv(0), &data, &length, 0);
  else length = c_strlen(data = fxToString(the, mxArgv(0)));
  pipe_write_word(length);
  pipe_write(data, length);
}

static void read_text_of(txMachine* the, uint32_t length) {
  fxStringBuffer(the, mxResult, C_NULL, length);
  pipe_read(mxResult->value.string, length);
  mxResult->value.string[length] = 0;
}

static void read_text(txMachine* the) {
  read_text_of(the, pipe_read_word());
}

static void read_buffer(txMachine* the) {
  uint32_t length = pipe_read_word();
  pipe_read(fxArrayBuffer(the, mxResult, C_NULL, length, -1), length);
}

static void read_view(txMachine* the, int position) {
  uint32_t size, length = pipe_read_word();
  uint8_t* bytes = kernel_view_bytes(the, position, true, &size);
  if (length > size) target_fail("Node sent more bytes than the buffer holds");
  pipe_read(bytes, length);
}

static void read_into(txMachine* the) {
  read_view(the, 0);
}

static bool switch_meter_fairly(txMachine* the, bool on) {
  // If the harness triggered a collection, the firmware's garbage would be freed without being counted. So when memory is low,
  // collect before the meter stops.
  bool lacks_slots = the->maximumHeapCount - the->currentHeapCount < SPARE_SLOTS;
  bool lacks_chunks = the->maximumChunksSize - the->currentChunksSize < SPARE_CHUNK_BYTES;
  if (!on && (lacks_slots || lacks_chunks)) fxCollect(the, lacks_chunks ? XS_COMPACT_FLAG : 0);
  return meter_switch(on);
}

static void switch_meter(txMachine* the) {
  bool on = fxToBoolean(the, mxArgv(0));
  fxBoolean(the, mxResult, switch_meter_fairly(the, on));
}

static uint64_t step_started_at, longest_step, recent_step;

static void begin_step(txMachine* the) {
  step_started_at = meter_instructions();
  meter_switch(true);
}

static void end_step(txMachine* the) {
  meter_switch(false);
  uint64_t step = meter_instructions() - step_started_at;
  if (step > longest_step) longest_step = step;
  if (step > recent_step) recent_step = step;
}

/** Sends the request `start` + `number` + "]". A reply that is a number allocates nothing; any other comes back as text. */
static void ask(txMachine* the) {
  static OUTSIDE_RAM char text[40];
  bool was_on = meter_switch(false);
  txString start = fxToString(the, mxArgv(0));
  c_strcat(fxIntegerToString(the, fxToInteger(the, mxArgv(1)), text, sizeof(text)), "]");
  pipe_write_word(c_strlen(start) + c_strlen(text));
  pipe_write(start, c_strlen(start));
  pipe_write(text, c_strlen(text));

  uint32_t length = pipe_read_word();
  if (length == NUMBER_REPLY) {
    double number;
    pipe_read(&number, sizeof(number));
    if (number >= INT32_MIN && number <= INT32_MAX && number == (txInteger)number) fxInteger(the, mxResult, number);
    else fxNumber(the, mxResult, number);
    if (mxArgc > 2) read_view(the, 2);
  } else {
    meter_switch(was_on);
    switch_meter_fairly(the, false);
    read_text_of(the, length);
  }
  meter_switch(was_on);
}

static void set_result_property(txMachine* the, const char* name) {
  mxPushSlot(mxResult);
  mxSetID(fxID(the, (txString)name));
  mxPop();
}

static void set_number(txMachine* the, const char* name, double value) {
  mxPushNumber(value);
  set_result_property(the, name);
}

void paint_stack(txMachine* the) {
  c_memset(the->stackBottom, STACK_PAINT, (the->stack - the->stackBottom) * sizeof(txSlot));
}

/** The stack grows down. XS also borrows its bottom as scratch space, so the search is from the top. */
static txSize deepest_stack(txMachine* the) {
  txSlot* deepest = the->stack;
  while (deepest > the->stackBottom && deepest[-1].kind != STACK_PAINT) deepest--;
  return the->stackTop - deepest;
}

static void read_usage(txMachine* the) {
  Usage usage = meter_read();
  // A closure that captures a preloaded variable copies that slot's permanent mark, so it outlives one collection as garbage.
  fxCollectGarbage(the);
  fxCollectGarbage(the);
  txSize live_slots = the->currentHeapCount, live_bytes = live_slots * sizeof(txSlot) + the->currentChunksSize;
  fxNewObject(the);
  mxPullSlot(mxResult);
  set_number(the, "instructions", usage.instructions);
  set_number(the, "longestStepInstructions", longest_step);
  set_number(the, "recentStepInstructions", recent_step);
  recent_step = 0;
  set_number(the, "kernelInstructions", usage.kernel_instructions);
  set_number(the, "peakRamBytes", usage.static_bytes + usage.heap_bytes + usage.stack_bytes);
  set_number(the, "stackBytes", usage.stack_bytes);
  set_number(the, "codeBytes", usage.code_bytes);
  set_number(the, "kernelCodeBytes", usage.kernel_code_bytes);
  set_number(the, "preloadedBytes", preloaded_bytes());
  set_number(the, "liveHeapBytes", live_bytes);
  set_number(the, "liveSlots", live_slots);
  set_number(the, "stackSlots", deepest_stack(the));
}

void push_natives(txMachine* the) {
  static const struct { const char* name; txCallback call; } FUNCTIONS[] = {
    { "writeFrame", write_frame }, { "readText", read_text }, { "readBuffer", read_buffer }, { "readInto", read_into },
    { "ask", ask }, { "beginStep", begin_step }, { "endStep", end_step },
    { "switchMeter", switch_meter }, { "readUsage", read_usage }, { "loadKernels", xs_load_kernels }, { "crc32", xs_crc32 },
  };
  fxNewObject(the);
  mxPullSlot(mxResult);
  for (size_t i = 0; i < sizeof(FUNCTIONS) / sizeof(FUNCTIONS[0]); i++) {
    fxNewHostFunction(the, FUNCTIONS[i].call, 0, XS_NO_ID, XS_NO_ID);
    set_result_property(the, FUNCTIONS[i].name);
  }
  mxPushSlot(mxResult);
}
