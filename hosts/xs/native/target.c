// A POSIX process. It counts nothing.
#include "target.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static uint8_t* flash;

size_t target_read(void* into, size_t most) {
  ssize_t count = read(STDIN_FILENO, into, most);
  return count < 0 ? 0 : count;
}

static bool write_all(int file, const void* bytes, size_t length) {
  for (size_t done = 0; done < length;) {
    ssize_t count = write(file, (const uint8_t*)bytes + done, length - done);
    if (count < 0) return false;
    done += count;
  }
  return true;
}

void target_write(const void* bytes, size_t length) {
  if (!write_all(STDOUT_FILENO, bytes, length)) target_fail("the output is closed");
}

void target_fail(const char* cause) {
  write_all(STDERR_FILENO, cause, strlen(cause));
  _exit(1);
}

uint8_t* target_flash(void) {
  flash = mmap(NULL, TARGET_FLASH_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (flash == MAP_FAILED) target_fail("there is no memory to preload the program");
  return flash;
}

static void on_fault(int number, siginfo_t* fault, void* context) {
  uint8_t* address = fault->si_addr;
  target_fail(address >= flash && address < flash + TARGET_FLASH_BYTES ? TARGET_FLASH_WRITE : "a bad memory access");
}

void target_lock_flash(void) {
  struct sigaction action = { .sa_sigaction = on_fault, .sa_flags = SA_SIGINFO };
  sigaction(SIGSEGV, &action, NULL);
  sigaction(SIGBUS, &action, NULL);
  mprotect(flash, TARGET_FLASH_BYTES, PROT_READ);
}

void target_run_in_ram(void (*run)(void)) {
  run();
}

Usage meter_read(void) {
  return (Usage){ 0 };
}

uint64_t meter_instructions(void) {
  return 0;
}

bool meter_switch(bool on) {
  return false;
}

void profile_start(void) {}

void profile_each(void (*visit)(uint32_t address, uint32_t samples)) {}
