// Carries samples from an interrupt to the firmware without a lock, and what was lost in its place among them.
#ifndef LULLWAVE_RING_H
#define LULLWAVE_RING_H

#include <stdbool.h>
#include <stdint.h>

/** An interrupt that runs while the flash is busy must call nothing outside its own section. */
#define IN_INTERRUPT static inline __attribute__((always_inline))

/** A word is two 16-bit samples, or from this value up a count of lost words. */
#define RING_GAP 0xffff0000u
#define RING_MOST_LOST 0xffffu

typedef struct {
  /** Only ever accessed whole, so that it may lie in instruction RAM. */
  volatile uint32_t* words;
  /** A power of two. */
  uint32_t capacity;
  uint32_t written, taken;
  /** Not yet marked in the stream. */
  uint32_t lost;
} Ring;

IN_INTERRUPT bool ring_append(Ring* ring, uint32_t word) {
  if (ring->written - __atomic_load_n(&ring->taken, __ATOMIC_ACQUIRE) == ring->capacity) return false;
  ring->words[ring->written & (ring->capacity - 1)] = word;
  __atomic_store_n(&ring->written, ring->written + 1, __ATOMIC_RELEASE);
  return true;
}

IN_INTERRUPT void ring_put(Ring* ring, uint16_t first, uint16_t second) {
  while (ring->lost > 0) {
    uint32_t marked = ring->lost < RING_MOST_LOST ? ring->lost : RING_MOST_LOST;
    if (!ring_append(ring, RING_GAP | marked)) break;
    ring->lost -= marked;
  }
  uint32_t word = (uint32_t)(second < 0xffff ? second : 0xfffe) << 16 | first;
  if (ring->lost > 0 || !ring_append(ring, word)) ring->lost++;
}

/** Gives two floats a word, up to the next gap. Returns the number of words, or minus the number lost at this point. */
static inline int32_t ring_read(Ring* ring, float* into, uint32_t most_words, float scale, float offset) {
  uint32_t waiting = __atomic_load_n(&ring->written, __ATOMIC_ACQUIRE) - ring->taken;
  uint32_t count = 0;
  for (; count < waiting && count < most_words; count++) {
    uint32_t word = ring->words[(ring->taken + count) & (ring->capacity - 1)];
    if (word >= RING_GAP) {
      if (count > 0) break;
      __atomic_store_n(&ring->taken, ring->taken + 1, __ATOMIC_RELEASE);
      return -(int32_t)(word - RING_GAP);
    }
    *into++ = scale * (word & 0xffff) + offset;
    *into++ = scale * (word >> 16) + offset;
  }
  __atomic_store_n(&ring->taken, ring->taken + count, __ATOMIC_RELEASE);
  return count;
}

#endif
