// XS's platform header for both hosts: one thread, no debugger, no console.
#ifndef LULLWAVE_XS_PLATFORM_H
#define LULLWAVE_XS_PLATFORM_H

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define mxUseDefaultMachinePlatform 1
#define mxUseDefaultBuildKeys 1
#define mxUseDefaultChunkAllocation 1
#define mxUseDefaultSlotAllocation 1
#define mxUseDefaultFindModule 1
#define mxUseDefaultLoadModule 1
#define mxUseDefaultParseScript 1
#define mxUseDefaultSharedChunks 1
#define mxUseDefaultCStackLimit 1
#define mxMultipleThreads 1 // keeps the state of Atomics out of the preloaded machine
#define mxNoConsole 1
#define mxBoundsCheck 1
#define mxHostFunctionPrimitive 1 // as on the board
#define C_PATH_MAX 256

#define mxMachinePlatform \
  void* waiterCondition; \
  void* waiterData; \
  void* waiterLink; \
  int hasPromiseJobs;

#if defined(__riscv) && __riscv_xlen == 32
// As in Moddable's port to the ESP32.
#define mxUnalignedAccess 0
#define mxMisalignedSettersCrash 1
#define mxIntegerDivideOverflowException 0
#endif

// preload.c: while a program is preloaded, XS allocates from what stands in for flash.
void* engine_malloc(size_t bytes);
void* engine_calloc(size_t count, size_t bytes);
void* engine_realloc(void* block, size_t bytes);
void engine_free(void* block);
#define c_malloc engine_malloc
#define c_malloc_uint32 engine_malloc
#define c_calloc engine_calloc
#define c_realloc engine_realloc
#define c_free engine_free
#define c_free_uint32 engine_free

#endif
