// Moddable's linker runs a program's modules at build time and leaves XS's built-ins, the bytecode and the classes in
// flash. This does the same at start-up, with XS's shared machines, so that RAM holds what it would on the board.
#ifndef LULLWAVE_PRELOAD_H
#define LULLWAVE_PRELOAD_H

#include "xsAll.h"

/** Reads a script from the pipe and runs it. The machine that results is read-only: clone it. */
txMachine* preload_program(void);
/** The bytecode and the preloaded objects. */
uint32_t preloaded_bytes(void);
/** Ends the run, and reports the pending exception. */
__attribute__((noreturn)) void fail_with_exception(txMachine* the);

#endif
