// Under `-icount shift=0`, `minstret` counts instructions exactly and the timer ticks once in 100 of them.
#include "meter.h"

#include "csr.h"
#include "memory.h"
#include "target.h"

enum { MOST_CODE_BYTES = 2 << 20, TIMER_INTERRUPT = 1 << 7, INTERRUPTS_ON = 1 << 3, TICKS_PER_SAMPLE = 199 };
/** What start.S and on_trap spend on an interrupt outside profile_sample's own readings. */
enum { INTERRUPT_INSTRUCTIONS = 55 };
#define TIMER_NOW (*(volatile uint64_t*)0x0200bff8)
#define TIMER_ALARM (*(volatile uint64_t*)0x02004000)

static OUTSIDE_RAM uint32_t samples[MOST_CODE_BYTES / 2];
static volatile bool is_on, is_in_kernel;
static volatile uint64_t profiler_instructions;
static uint64_t counted, counted_in_kernels, switched_on_at, entered_kernel_at;

/** Instructions since reset, without the profiler's own. */
static uint64_t now(void) {
  for (;;) {
    uint64_t overhead = profiler_instructions;
    uint32_t high = READ_CSR(minstreth), low = READ_CSR(minstret);
    if (high == READ_CSR(minstreth) && overhead == profiler_instructions) return ((uint64_t)high << 32 | low) - overhead;
  }
}

bool meter_switch(bool on) {
  bool was_on = is_on;
  if (was_on && !on) counted += now() - switched_on_at;
  if (on && !was_on) switched_on_at = now();
  is_on = on;
  return was_on;
}

void meter_enter_kernel(void) {
  is_in_kernel = true;
  entered_kernel_at = now();
}

void meter_leave_kernel(void) {
  if (is_on) counted_in_kernels += now() - entered_kernel_at;
  is_in_kernel = false;
}

uint64_t meter_instructions(void) {
  return counted + (is_on ? now() - switched_on_at : 0);
}

uint64_t meter_kernel_instructions(void) {
  return counted_in_kernels;
}

static bool is_kernel_code(uint32_t address) {
  return address >= (uintptr_t)__kernels_start && address < (uintptr_t)__kernels_end;
}

/** Software floats and the C library are charged to the kernel that called them: the nearest return address. */
static uint32_t calling_kernel(uint32_t address, uint32_t return_address, const uint32_t* stack) {
  if (is_kernel_code(address)) return address;
  if (is_kernel_code(return_address)) return return_address - 2;
  for (; stack < (uint32_t*)__stack_top; stack++) {
    if (is_kernel_code(*stack)) return *stack - 2;
  }
  return address;
}

void profile_sample(uint32_t return_address, const uint32_t* stack) {
  uint32_t start = READ_CSR(minstret), address = READ_CSR(mepc);
  if (is_in_kernel) address = calling_kernel(address, return_address, stack);
  if (is_on) samples[(address - (uintptr_t)__code_start) / 2]++;
  TIMER_ALARM = TIMER_NOW + TICKS_PER_SAMPLE;
  profiler_instructions += READ_CSR(minstret) - start + INTERRUPT_INSTRUCTIONS;
}

void profile_start(void) {
  TIMER_ALARM = TIMER_NOW + TICKS_PER_SAMPLE;
  SET_CSR(mie, TIMER_INTERRUPT);
  SET_CSR(mstatus, INTERRUPTS_ON);
}

void profile_each(void (*visit)(uint32_t address, uint32_t samples)) {
  CLEAR_CSR(mstatus, INTERRUPTS_ON);
  for (uint32_t i = 0; i < MOST_CODE_BYTES / 2; i++) {
    if (samples[i]) visit((uintptr_t)__code_start + 2 * i, samples[i]);
  }
}
