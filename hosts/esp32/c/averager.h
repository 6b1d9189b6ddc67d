// Averages the ADC's conversions of I and Q into frames. The frames keep the crystal's time even where the ADC does not:
// the classic ESP32's has run 18 % slow in several releases of ESP-IDF.
#ifndef LULLWAVE_AVERAGER_H
#define LULLWAVE_AVERAGER_H

#include "ring.h"

/** Of both channels together: the classic ESP32's least rate, and one that the S3's clock divides exactly. */
#define CONVERSION_HZ 20000
#define BLOCK_CONVERSIONS 256
/** The driver has five blocks: after this long without an interrupt it has overwritten some. */
#define OVERRUN_US (5 * BLOCK_CONVERSIONS * (1000000 / CONVERSION_HZ))
/** Averages of 12-bit counts are kept in 16 bits. */
#define COUNT_STEPS 16
#define SECOND_NS 1000000000
#define TICK_HZ 64
#define TICK_US (1000000 / TICK_HZ)

/** A conversion as the DMA writes it: the count in the low 12 bits, and the channel's number in 4 bits above. */
#if CONFIG_IDF_TARGET_ESP32
typedef uint16_t Conversion;
#define CHANNEL_SHIFT 12
#else
typedef uint32_t Conversion;
#define CHANNEL_SHIFT 13
#endif
#define COUNT_MASK 0xfffu
#define CHANNELS 16
/** A total holds the sum of the counts below this, and their number above, so that one addition updates both. */
#define ONE_CONVERSION (1u << 21)

typedef struct {
  Ring ring;
  /** A power of two, from TICK_HZ to 1024. */
  uint32_t frame_hz;
  /** The ADC's channels for I and Q. */
  uint8_t channels[2];
  /** When the last block came. */
  uint32_t last_us;
  /** The clock's time less the conversions'. */
  int32_t lag_ns;
  /** Reaches SECOND_NS at the end of a frame. */
  uint32_t phase;
  /** Of the frame in hand, for each channel. */
  uint32_t totals[CHANNELS];
  uint16_t means[2];
} Averager;

/** Follows the clock to `now_us`. Returns the nanoseconds that each conversion of the next block stands for. */
IN_INTERRUPT int32_t averager_follow_clock(Averager* averager, uint32_t now_us) {
  uint32_t elapsed_us = now_us - averager->last_us;
  averager->last_us = now_us;
  if (elapsed_us > OVERRUN_US) {
    uint32_t lost_ticks = elapsed_us / TICK_US - 1;
    averager->ring.lost += lost_ticks * (averager->frame_hz / TICK_HZ);
    elapsed_us -= lost_ticks * TICK_US;
    // The frame in hand starts anew, so that it does not straddle the gap.
    averager->lag_ns += averager->phase / averager->frame_hz;
    averager->phase = averager->totals[averager->channels[0]] = averager->totals[averager->channels[1]] = 0;
  }
  averager->lag_ns += 1000 * elapsed_us;
  // Makes up the lag within a second, so that a late interrupt barely moves a frame.
  return SECOND_NS / CONVERSION_HZ + averager->lag_ns / CONVERSION_HZ;
}

/** A channel that had no conversion in this frame repeats its last mean. */
IN_INTERRUPT uint16_t averager_take_mean(Averager* averager, int which) {
  uint32_t* total = &averager->totals[averager->channels[which]];
  if (*total >= ONE_CONVERSION) averager->means[which] = COUNT_STEPS * (*total % ONE_CONVERSION) / (*total / ONE_CONVERSION);
  *total = 0;
  return averager->means[which];
}

/** All the work of one interrupt. Each conversion goes by its own channel number, since the classic ESP32 swaps neighbours. */
IN_INTERRUPT void averager_take_block(Averager* averager, uint32_t now_us, const Conversion* next, uint32_t count) {
  const int32_t step_ns = averager_follow_clock(averager, now_us);
  const uint32_t phase_step = step_ns * averager->frame_hz;
  uint32_t phase = averager->phase;
  averager->lag_ns -= count * step_ns;
  while (count > 0) {
    uint32_t run = (SECOND_NS - phase + phase_step - 1) / phase_step;
    if (run > count) run = count;
    count -= run;
    phase += run * phase_step;
    const Conversion* end = next + run;
    do {
      uint32_t conversion = *next++;
      averager->totals[(conversion >> CHANNEL_SHIFT) % CHANNELS] += ONE_CONVERSION | (conversion & COUNT_MASK);
    } while (next != end);
    if (phase < SECOND_NS) break;
    phase -= SECOND_NS;
    ring_put(&averager->ring, averager_take_mean(averager, 0), averager_take_mean(averager, 1));
  }
  averager->phase = phase;
}

#endif
