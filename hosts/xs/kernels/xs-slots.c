// Direct access to XS's slots, for the cases where its public API is too costly.
#include <stdbool.h>

#include "xsAll.h"

// xsmc.h cannot be included beside XS's own header.
txInteger _xsmcGetBuffer(txMachine* the, txSlot* slot, void** data, txUnsigned* count, txBoolean writable);

// XS's call for a view's bytes refuses elements wider than a byte, and its getters take thousands of instructions.
uint8_t* kernel_view_bytes(txMachine* the, int position, bool is_written, uint32_t* length) {
  txSlot* argument = mxArgv(position);
  txSlot* view = argument->kind == XS_REFERENCE_KIND ? argument->value.reference->next : C_NULL;
  if (view && view->kind == XS_TYPED_ARRAY_KIND) view = view->next;
  if (!view || view->kind != XS_DATA_VIEW_KIND) mxTypeError("needs an address and a view");
  void* data;
  txUnsigned size, offset = view->value.dataView.offset;
  _xsmcGetBuffer(the, view->next, &data, &size, is_written);
  *length = view->value.dataView.size;
  if (offset > size || *length > size - offset) mxRangeError("offset is out of bounds");
  return (uint8_t*)data + offset;
}

// The form that Moddable's linker gives the built-in functions: one slot, where a function object takes six.
void kernel_set_function(txSlot* slot, const txHostFunctionBuilder* builder) {
  slot->kind = XS_HOST_FUNCTION_KIND;
  slot->value.hostFunction.builder = builder;
  slot->value.hostFunction.profileID = XS_NO_ID;
}
