#include "kernel-binding.h"

void xs_crc32(xsMachine* the) {
  static const uint32_t NIBBLES[16] = {
    0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c,
    0xedb88320, 0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
  };
  if (xsmcArgc < 4) xsTypeError("needs bytes, a seed and a range");
  uint32_t crc = ~xsmcToInteger(xsArg(1)), length;
  int32_t from = xsmcToInteger(xsArg(2)), to = xsmcToInteger(xsArg(3));
  const uint8_t* bytes = kernel_view_bytes(the, 0, false, &length);
  for (int32_t i = from; i < to; i++) {
    // As in JavaScript, a byte outside the view counts as 0.
    if ((uint32_t)i < length) crc ^= bytes[i];
    crc = crc >> 4 ^ NIBBLES[crc & 15];
    crc = crc >> 4 ^ NIBBLES[crc & 15];
  }
  xsmcSetInteger(xsResult, (int32_t)~crc);
}
