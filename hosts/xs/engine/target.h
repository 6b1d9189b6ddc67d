// What differs between the hosts: native/target.c and rv32/.
#ifndef LULLWAVE_TARGET_H
#define LULLWAVE_TARGET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** For the harness's own buffers, which a board does not have. */
#if defined(__riscv) && __riscv_xlen == 32
#define OUTSIDE_RAM __attribute__((section(".harness")))
#else
#define OUTSIDE_RAM
#endif

/** Waits for at least one byte of the standard input. Returns 0 at its end. */
size_t target_read(void* into, size_t most);
void target_write(const void* bytes, size_t length);
__attribute__((noreturn)) void target_fail(const char* cause);

#define TARGET_FLASH_BYTES (32u << 20)
/** The zeroed memory that stands in for flash. */
uint8_t* target_flash(void);
/** From now on, a write to that memory ends the run. */
void target_lock_flash(void);
#define TARGET_FLASH_WRITE "a preloaded object was changed: on the board it is in flash, so keep no state at a module's top level"

/** Calls the function on the stack that counts as RAM. */
void target_run_in_ram(void (*run)(void));

typedef struct {
  uint64_t instructions, kernel_instructions;
  uint32_t static_bytes, heap_bytes, stack_bytes, code_bytes, kernel_code_bytes;
} Usage;

/** All zero where the target cannot count. */
Usage meter_read(void);
uint64_t meter_instructions(void);
/** Turns the count of instructions on or off. Returns whether it was on. */
bool meter_switch(bool on);
/** Samples the program counter while the meter is on. */
void profile_start(void);
void profile_each(void (*visit)(uint32_t address, uint32_t samples));

#endif
