// The part of wasm2c's runtime that a module needs when it has one fixed page, no tables and no imports.
#ifndef LULLWAVE_WASM_RT_H
#define LULLWAVE_WASM_RT_H

#include <stdbool.h>
#include <stdint.h>

#define WASM_PAGE_BYTES 65536u
#define LIKELY(x) __builtin_expect(!!(x), 1)
#define UNLIKELY(x) __builtin_expect(!!(x), 0)
#define wasm_rt_memcpy __builtin_memcpy

typedef enum {
  WASM_RT_TRAP_OOB,
  WASM_RT_TRAP_MISALIGNED,
  WASM_RT_TRAP_INT_OVERFLOW,
  WASM_RT_TRAP_DIV_BY_ZERO,
  WASM_RT_TRAP_INVALID_CONVERSION,
  WASM_RT_TRAP_UNREACHABLE,
} wasm_rt_trap_t;

__attribute__((noreturn)) void wasm_rt_trap(wasm_rt_trap_t trap);

typedef struct {
  uint8_t* data;
  uint32_t pages, size;
} wasm_rt_memory_t;

// The caller hands over a zeroed page before it instantiates the module, and keeps it.
#define wasm_rt_allocate_memory(memory, ...) ((memory)->pages = 1, (memory)->size = WASM_PAGE_BYTES)
#define wasm_rt_free_memory(memory) ((void)(memory))
#define wasm_rt_is_initialized() true

// wasm2c names these in helpers that it always emits, and that such a module never calls.
typedef const char* wasm_rt_func_type_t;
typedef enum { WASM_RT_I32, WASM_RT_I64, WASM_RT_F32, WASM_RT_F64 } wasm_rt_type_t;
typedef void (*wasm_rt_function_ptr_t)(void);
typedef struct { void* unused; } wasm_rt_tailcallee_t;
typedef struct {
  wasm_rt_func_type_t func_type;
  wasm_rt_function_ptr_t func;
  wasm_rt_tailcallee_t func_tailcallee;
  void* module_instance;
} wasm_rt_funcref_t;
typedef void* wasm_rt_externref_t;
typedef struct { wasm_rt_funcref_t* data; uint32_t size; } wasm_rt_funcref_table_t;
typedef struct { wasm_rt_externref_t* data; uint32_t size; } wasm_rt_externref_table_t;
#define wasm_rt_funcref_null_value ((wasm_rt_funcref_t){ 0 })
#define wasm_rt_externref_null_value ((wasm_rt_externref_t)0)

#endif
