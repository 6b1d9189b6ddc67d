#include "preload.h"

#include "pipe.h"
#include "target.h"
#include "xsScript.h"

enum { HEADER_BYTES = 16 };
static uint8_t *flash_next, *flash_end;
static uint32_t kept_bytes;

void* engine_malloc(size_t bytes) {
  if (!flash_next) return malloc(bytes);
  if (bytes + 2 * HEADER_BYTES > (size_t)(flash_end - flash_next)) target_fail("the program is too large to preload");
  uint8_t* block = flash_next + HEADER_BYTES;
  *(size_t*)flash_next = bytes;
  flash_next = block + (bytes + HEADER_BYTES - 1) / HEADER_BYTES * HEADER_BYTES;
  return block;
}

void* engine_calloc(size_t count, size_t bytes) {
  return flash_next ? engine_malloc(count * bytes) : calloc(count, bytes);
}

void* engine_realloc(void* block, size_t bytes) {
  if (!flash_next) return realloc(block, bytes);
  size_t old_bytes = block ? *(size_t*)((uint8_t*)block - HEADER_BYTES) : 0;
  void* larger = engine_malloc(bytes);
  return block ? memcpy(larger, block, old_bytes < bytes ? old_bytes : bytes) : larger;
}

// XS frees a script's bytecode once it has run. Frees are ignored while preloading, so that functions can keep using it.
void engine_free(void* block) {
  if (!flash_next) free(block);
}

/** Changes values to XS's read-only kinds. The collector skips those, and would otherwise write its marks to flash. */
static void move_to_flash(txMachine* the, txSlot* slot) {
  if (slot->kind == XS_STRING_KIND) slot->kind = XS_STRING_X_KIND;
  else if (slot->kind == XS_KEY_KIND) slot->kind = XS_KEY_X_KIND;
  else if (slot->kind == XS_BIGINT_KIND) slot->kind = XS_BIGINT_X_KIND;
  else if (slot->kind == XS_REGEXP_KIND) slot->value.regexp.data = C_NULL;
  else if (slot->kind == XS_ARRAY_KIND) {
    for (txIndex i = 0; i < fxGetIndexSize(the, slot); i++) move_to_flash(the, slot->value.array.address + i);
  }
}

/** Freezes functions, as Moddable's linker does. Each unfrozen preloaded object takes 4 bytes of RAM, to point to a changed copy. */
static void freeze_if_function(txSlot* slot) {
  if (slot->kind != XS_INSTANCE_KIND || !(slot->flag & XS_CAN_CALL_FLAG)) return;
  slot->flag |= XS_DONT_PATCH_FLAG;
  for (txSlot* property = slot->next; property; property = property->next) {
    property->flag |= XS_DONT_DELETE_FLAG | (property->kind == XS_ACCESSOR_KIND ? 0 : XS_DONT_SET_FLAG);
  }
}

/** Without this, making a closure or a string would copy its bytes from the bytecode into the heap. */
static void use_code_in_place(txScript* script) {
  for (txU1* code = (txU1*)script->codeBuffer; code < (txU1*)script->codeBuffer + script->codeSize;) {
    if (*code >= XS_CODE_CODE_1 && *code <= XS_CODE_CODE_4) *code += XS_CODE_CODE_ARCHIVE_1 - XS_CODE_CODE_1;
    if (*code >= XS_CODE_STRING_1 && *code <= XS_CODE_STRING_4) *code += XS_CODE_STRING_ARCHIVE_1 - XS_CODE_STRING_1;
    // A size of 0 stands for an identifier, and -n for data whose length takes n bytes.
    int size = gxCodeSizes[*code];
    uint32_t data_bytes = 0;
    if (size < 0) memcpy(&data_bytes, code + 1, -size);
    code += size > 0 ? size : size == 0 ? 1 + sizeof(txID) : 1 - size + data_bytes;
  }
}

static void run_script(txMachine* the) {
  txStringCStream stream = { .size = pipe_read_word() };
  stream.buffer = engine_malloc(stream.size + 1);
  pipe_read(stream.buffer, stream.size);
  txScript* script = fxParseScript(the, &stream, fxStringCGetter, mxProgramFlag);
  if (!script) target_fail("XS cannot parse the program");
  kept_bytes = script->codeSize;
  use_code_in_place(script);
  txSlot* module = mxProgram.value.reference;
  txSlot* realm = mxModuleInstanceInternal(module)->value.module.realm;
  fxRunScript(the, script, mxRealmGlobal(realm), C_NULL, mxRealmClosures(realm)->value.reference, C_NULL, module);
  mxPop();
}

txMachine* preload_program(void) {
  // A clone copies the two tables of names, so their sizes count towards RAM.
  txCreation creation = {
    .initialChunkSize = 1 << 20, .incrementalChunkSize = 1 << 20, .initialHeapCount = 32768, .incrementalHeapCount = 32768,
    .stackCount = 4096, .initialKeyCount = 8192, .incrementalKeyCount = 1024, .nameModulo = 127, .symbolModulo = 3,
    .parserBufferSize = 1 << 20, .parserTableModulo = 1993,
  };
  flash_next = target_flash();
  flash_end = flash_next + TARGET_FLASH_BYTES;
  txMachine* the = fxCreateMachine(&creation, "preload", C_NULL, XS_NO_ID);
  fxBeginHost(the);
  mxTry(the) {
    run_script(the);
  }
  mxCatch(the) {
    fail_with_exception(the);
  }
  fxEndHost(the);
  fxCollectGarbage(the);
  for (txSlot* unused = the->freeHeap; unused; unused = unused->next) unused->kind = XS_UNDEFINED_KIND;
  // The global object's first slot is a cache that reading writes to. Moddable's linker leaves it out too.
  txSlot* global = mxGlobal.value.reference;
  global->next = global->next->next;
  global->flag &= ~XS_EXOTIC_FLAG;
  for (txSlot* heap = the->firstHeap; heap; heap = heap->next) {
    for (txSlot* slot = heap + 1; slot < heap->value.reference; slot++) freeze_if_function(slot);
  }
  fxShareMachine(the);
  for (txSlot* heap = the->firstHeap; heap; heap = heap->next) {
    for (txSlot* slot = heap + 1; slot < heap->value.reference; slot++) move_to_flash(the, slot);
  }
  kept_bytes += the->currentHeapCount * sizeof(txSlot) + the->currentChunksSize;
  flash_next = NULL;
  target_lock_flash();
  return the;
}

uint32_t preloaded_bytes(void) {
  return kept_bytes;
}

void fail_with_exception(txMachine* the) {
  mxPush(mxException);
  target_fail(fxToString(the, the->stack));
}
