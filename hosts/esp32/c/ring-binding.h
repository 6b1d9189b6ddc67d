// What the host functions of the ADC and the microphone do with their rings.
#ifndef LULLWAVE_RING_BINDING_H
#define LULLWAVE_RING_BINDING_H

#include "binding.h"
#include "ring.h"

#include "esp_heap_caps.h"

static inline void allocate_ring(xsMachine* the, Ring* ring, uint32_t words) {
  // Without MALLOC_CAP_8BIT, the classic ESP32 takes it from its spare instruction RAM.
  ring->words = heap_caps_malloc(words * sizeof(uint32_t), MALLOC_CAP_INTERNAL | MALLOC_CAP_32BIT);
  if (!ring->words) xsUnknownError("no memory for samples");
  ring->capacity = words;
}

/** The `ReadPairs` of native.ts. */
static inline void read_ring_into_argument(xsMachine* the, Ring* ring, float scale, float offset) {
  Bytes into = bytes_to_fill(the, 0);
  xsmcSetInteger(xsResult, ring_read(ring, into.data, into.length / (2 * sizeof(float)), scale, offset));
}

#endif
