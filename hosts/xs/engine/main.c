// Runs one program on XS. Node sends the heap's size, whether to profile, and the script; the program's messages follow.
#include "natives.h"
#include "pipe.h"
#include "preload.h"
#include "target.h"

static txMachine* preloaded;
static txCreation creation = { .initialKeyCount = 64, .incrementalKeyCount = 64 };
static uint32_t profile_length;

void fxQueuePromiseJobs(txMachine* the) {
  the->hasPromiseJobs = 1;
}

/** Ends the run with `cause` and the names of the innermost running functions. */
static void fail_in_place(txMachine* the, const char* cause) {
  static OUTSIDE_RAM char message[256];
  c_strcpy(message, cause);
  int depth = 0;
  for (txSlot* frame = the->frame; frame && depth < 4; frame = frame->next, depth++) {
    c_strncat(message, depth == 0 ? ", in " : " < ", sizeof(message) - c_strlen(message) - 1);
    fxBufferFrameName(the, message, sizeof(message), frame, "");
  }
  target_fail(message);
}

void fxAbort(txMachine* the, int status) {
  if (status == XS_NOT_ENOUGH_MEMORY_EXIT) fail_in_place(the, the->freeHeap ? "the XS heap is full of chunks" : "the XS heap is full of slots");
  if (status == XS_STACK_OVERFLOW_EXIT) fail_in_place(the, "the XS stack overflowed");
  if (status == XS_UNHANDLED_EXCEPTION_EXIT || status == XS_UNHANDLED_REJECTION_EXIT) fail_with_exception(the);
  target_fail("XS stopped");
}

static void run(void) {
  txMachine* the = fxCloneMachine(&creation, preloaded, "lullwave", C_NULL);
  if (!the) target_fail("there is no memory for the XS machine");
  paint_stack(the);
  fxBeginHost(the);
  mxTry(the) {
    mxPush(mxGlobal);
    fxCallID(the, fxID(the, "main"));
    push_natives(the);
    mxRunCount(1);
    mxPop();
    while (the->hasPromiseJobs) {
      the->hasPromiseJobs = 0;
      fxRunPromiseJobs(the);
    }
    fxCheckUnhandledRejections(the, 1);
  }
  mxCatch(the) {
    fail_with_exception(the);
  }
  fxEndHost(the);
}

static void measure_sample(uint32_t address, uint32_t samples) {
  profile_length += sizeof(address) + sizeof(samples);
}

static void write_sample(uint32_t address, uint32_t samples) {
  pipe_write_word(address);
  pipe_write_word(samples);
}

int main(void) {
  creation.initialChunkSize = pipe_read_word();
  creation.initialHeapCount = pipe_read_word();
  creation.stackCount = pipe_read_word();
  bool profiles = pipe_read_word();
  preloaded = preload_program();
  creation.nameModulo = preloaded->nameModulo;
  creation.symbolModulo = preloaded->symbolModulo;
  if (profiles) profile_start();
  target_run_in_ram(run);
  if (profiles) {
    profile_each(measure_sample);
    pipe_write_word(profile_length);
    profile_each(write_sample);
  }
  pipe_flush();
  return 0;
}
