// Binds the kernels, compiled to C, to XS. The ESP32 app and both XS hosts build this same code.
#ifndef LULLWAVE_KERNEL_BINDING_H
#define LULLWAVE_KERNEL_BINDING_H

#include "xsmc.h"
#include "wasm-rt.h"

typedef struct {
  const char* name;
  xsHostBuilder function;
} KernelExport;

typedef struct {
  const char* name;
  wasm_rt_memory_t* memory;
  void (*start)(void);
  /** Ends with a null name. */
  const KernelExport* exports;
} KernelModule;

/** Generated. Ends with a null pointer. */
extern const KernelModule* const kernel_modules[];

/** The host function `loadKernels(name)`: the `LoadKernels` of src/device/kernels/module.ts. */
void xs_load_kernels(xsMachine* the);

/** The host function `Crc32` of src/protocol/crc32.ts. */
void xs_crc32(xsMachine* the);

/** The bytes of the typed array or DataView that is an argument. They move when XS next allocates. */
uint8_t* kernel_view_bytes(xsMachine* the, int position, bool is_written, uint32_t* length);
void kernel_set_function(xsSlot* slot, const xsHostBuilder* builder);
int32_t kernel_integer_argument(xsMachine* the, int position);
double kernel_number_argument(xsMachine* the, int position);

#if LULLWAVE_METER_KERNELS
void meter_enter_kernel(void);
void meter_leave_kernel(void);
#else
#define meter_enter_kernel()
#define meter_leave_kernel()
#endif

#endif
