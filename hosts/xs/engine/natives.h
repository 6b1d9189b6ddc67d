#ifndef LULLWAVE_NATIVES_H
#define LULLWAVE_NATIVES_H

#include "xsAll.h"

/** Pushes the `Native` object of runtime/native.ts. */
void push_natives(txMachine* the);

/** Call it before the program runs. The stack's depth is later read from how much paint is left. */
void paint_stack(txMachine* the);

#endif
