// The addresses that memory.ld defines.
#include <stdint.h>

extern uint8_t __code_start[], __code_end[], __kernels_start[], __kernels_end[];
extern uint8_t __preloaded_start[], __stack_limit[], __stack_top[], __heap_start[];
