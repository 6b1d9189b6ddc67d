// A bare-metal RISC-V core under QEMU, with the standard streams provided by semihosting.
#include "target.h"

#include <semihost.h>
#include <string.h>
#include <unistd.h>

#include "csr.h"
#include "memory.h"
#include "meter.h"

enum { CAUSE_STORE_FAULT = 7, PMP_LOCKED_READ_ONLY = 0x99, STACK_PAINT = 0xa5 };
void call_on_stack(void (*run)(void), void* top);

/** The mode that the console is opened with picks the stream. */
static int stream(int* file, int mode) {
  if (!*file) *file = sys_semihost_open(":tt", mode);
  return *file;
}

size_t target_read(void* into, size_t most) {
  static int file;
  return most - sys_semihost_read(stream(&file, SH_OPEN_R), into, most);
}

void target_write(const void* bytes, size_t length) {
  static int file;
  for (size_t left = length; left > 0;) {
    size_t unwritten = sys_semihost_write(stream(&file, SH_OPEN_W), (const uint8_t*)bytes + length - left, left);
    if (unwritten >= left) target_fail("the output is closed");
    left = unwritten;
  }
}

void target_fail(const char* cause) {
  sys_semihost_write(sys_semihost_open(":tt", SH_OPEN_A), cause, strlen(cause));
  _exit(1);
}

uint8_t* target_flash(void) {
  return __preloaded_start;
}

void target_lock_flash(void) {
  WRITE_CSR(pmpaddr0, ((uintptr_t)__preloaded_start + TARGET_FLASH_BYTES / 2 - 1) >> 2);
  WRITE_CSR(pmpcfg0, PMP_LOCKED_READ_ONLY);
}

void target_run_in_ram(void (*run)(void)) {
  memset(__stack_limit, STACK_PAINT, __stack_top - __stack_limit);
  call_on_stack(run, __stack_top);
}

Usage meter_read(void) {
  uint8_t* deepest = __stack_limit;
  while (deepest < __stack_top && *deepest == STACK_PAINT) deepest++;
  return (Usage){
    .instructions = meter_instructions(),
    .kernel_instructions = meter_kernel_instructions(),
    .static_bytes = __heap_start - __stack_top,
    .heap_bytes = (uint8_t*)sbrk(0) - __heap_start,
    .stack_bytes = __stack_top - deepest,
    .code_bytes = __code_end - __code_start,
    .kernel_code_bytes = __kernels_end - __kernels_start,
  };
}

void on_trap(uint32_t return_address, uint32_t* stack) {
  int32_t cause = READ_CSR(mcause);
  if (cause < 0) profile_sample(return_address, stack);
  else if (cause != CAUSE_STORE_FAULT) target_fail("the core took an exception");
  else target_fail((uint8_t*)stack < __stack_limit ? "the C stack overflowed" : TARGET_FLASH_WRITE);
}
