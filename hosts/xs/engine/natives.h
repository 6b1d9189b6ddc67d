#ifndef LULLWAVE_NATIVES_H
#define LULLWAVE_NATIVES_H

#include "xsAll.h"

/** Pushes the `Native` object of runtime/native.ts. */
void push_natives(txMachine* the);

#endif
