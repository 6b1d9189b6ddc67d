#include "kernel-binding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// The kernels' state is static, so only one machine may load them.
static xsMachine* machine;

void wasm_rt_trap(wasm_rt_trap_t trap) {
  static const char* const CAUSES[] = {
    [WASM_RT_TRAP_OOB] = "memory access out of bounds",
    [WASM_RT_TRAP_MISALIGNED] = "misaligned memory access",
    [WASM_RT_TRAP_INT_OVERFLOW] = "integer overflow",
    [WASM_RT_TRAP_DIV_BY_ZERO] = "divide by zero",
    [WASM_RT_TRAP_INVALID_CONVERSION] = "NaN as an integer",
    [WASM_RT_TRAP_UNREACHABLE] = "unreachable",
  };
  xsMachine* the = machine;
  meter_leave_kernel();
  xsUnknownError("kernel trap: %s", CAUSES[trap]);
  abort();
}

// As in WebAssembly, a missing argument is `undefined`.
int32_t kernel_integer_argument(xsMachine* the, int position) {
  return position < xsmcArgc ? xsmcToInteger(xsArg(position)) : 0;
}

double kernel_number_argument(xsMachine* the, int position) {
  return position < xsmcArgc ? xsmcToNumber(xsArg(position)) : NAN;
}

/** The arguments are an address, a view, and optionally how many of its bytes to copy. */
static void copy(xsMachine* the, bool to_module) {
  const KernelModule* module = xsmcGetHostData(xsThis);
  int count = xsmcArgc;
  if (count < 2) xsTypeError("needs an address and a view");
  uint32_t address = xsmcToInteger(xsArg(0)), wanted = count > 2 ? xsmcToInteger(xsArg(2)) : 0, size;
  uint8_t* bytes = kernel_view_bytes(the, 1, !to_module, &size);
  uint32_t length = count > 2 ? wanted : size;
  if (length > size || address > WASM_PAGE_BYTES || length > WASM_PAGE_BYTES - address) xsRangeError("offset is out of bounds");
  if (to_module) memcpy(module->memory->data + address, bytes, length);
  else memcpy(bytes, module->memory->data + address, length);
}

static void write_memory(xsMachine* the) {
  copy(the, true);
}

static void read_memory(xsMachine* the) {
  copy(the, false);
}

static const KernelModule* find_module(xsMachine* the) {
  char name[32];
  xsmcToStringBuffer(xsArg(0), name, sizeof(name));
  const KernelModule* const* module = kernel_modules;
  while (*module && strcmp((*module)->name, name) != 0) module++;
  if (!*module) xsRangeError("there is no kernel module \"%s\"", name);
  return *module;
}

/** A module's memory page is allocated at its first load, and reused by later loads. */
static void start_module(xsMachine* the, const KernelModule* module) {
  wasm_rt_memory_t* memory = module->memory;
  if (!memory->data) memory->data = malloc(WASM_PAGE_BYTES);
  if (!memory->data) xsUnknownError("no memory for the kernel module \"%s\"", module->name);
  memset(memory->data, 0, WASM_PAGE_BYTES);
  module->start();
}

void xs_load_kernels(xsMachine* the) {
  if (xsmcArgc < 1) xsTypeError("needs the name of a kernel module");
  const KernelModule* module = find_module(the);
  machine = the;
  start_module(the, module);

  xsmcVars(2);
  xsResult = xsNewHostObject(NULL);
  xsmcSetHostData(xsResult, (void*)module);
  xsmcSetNewObject(xsVar(0));
  xsmcSet(xsResult, xsID("exports"), xsVar(0));
  for (const KernelExport* entry = module->exports; entry->name; entry++) {
    kernel_set_function(&xsVar(1), &entry->function);
    xsmcSet(xsVar(0), xsID(entry->name), xsVar(1));
  }
  xsVar(1) = xsNewHostFunction(write_memory, 2);
  xsmcSet(xsResult, xsID("write"), xsVar(1));
  xsVar(1) = xsNewHostFunction(read_memory, 2);
  xsmcSet(xsResult, xsID("read"), xsVar(1));
}
