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

void fxAbort(txMachine* the, int status) {
  if (status == XS_NOT_ENOUGH_MEMORY_EXIT) target_fail("the XS heap is full");
  if (status == XS_STACK_OVERFLOW_EXIT) target_fail("the XS stack overflowed");
  if (status == XS_UNHANDLED_EXCEPTION_EXIT || status == XS_UNHANDLED_REJECTION_EXIT) fail_with_exception(the);
  target_fail("XS stopped");
}

static void run(void) {
  txMachine* the = fxCloneMachine(&creation, preloaded, "lullwave", C_NULL);
  if (!the) target_fail("there is no memory for the XS machine");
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
