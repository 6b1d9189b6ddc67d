#ifndef LULLWAVE_METER_H
#define LULLWAVE_METER_H

#include <stdint.h>

/** All that ran while the meter was on, and the part of it inside kernels. */
uint64_t meter_instructions(void);
uint64_t meter_kernel_instructions(void);
/** Serves the timer's interrupt. */
void profile_sample(uint32_t return_address, const uint32_t* stack);

#endif
