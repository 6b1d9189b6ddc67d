// The core kernels' memory. It is static, since the classic ESP32's heap has no block of 64 KiB left once XS has started.
#include "kernel-binding.h"

extern const KernelModule kernel_module_core;

static uint8_t core_page[WASM_PAGE_BYTES] __attribute__((aligned(8)));

void xs_load_board_kernels(xsMachine* the) {
  kernel_module_core.memory->data = core_page;
  xs_load_kernels(the);
}
