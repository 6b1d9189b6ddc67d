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

typedef struct {
  Ring ring;
  /** A power of two, from TICK_HZ to 1024. */
  uint32_t frame_hz;
  uint32_t last_us;
  /** The clock's time less the conversions'. */
  int32_t lag_ns;
  /** The time that one conversion stands for. */
  int32_t step_ns;
  /** Reaches SECOND_NS at the end of a frame. */
  uint32_t phase;
  uint32_t sums[2], counts[2];
  uint16_t means[2];
} Averager;

IN_INTERRUPT void averager_start_block(Averager* averager, uint32_t now_us) {
  uint32_t elapsed_us = now_us - averager->last_us;
  averager->last_us = now_us;
  if (elapsed_us > OVERRUN_US) {
    uint32_t lost_ticks = elapsed_us / TICK_US - 1;
    averager->ring.lost += lost_ticks * (averager->frame_hz / TICK_HZ);
    elapsed_us -= lost_ticks * TICK_US;
    // The frame in hand starts anew, so that it does not straddle the gap.
    averager->lag_ns += averager->phase / averager->frame_hz;
    averager->phase = averager->sums[0] = averager->sums[1] = averager->counts[0] = averager->counts[1] = 0;
  }
  averager->lag_ns += 1000 * elapsed_us;
  // Makes up the lag within a second, so that a late interrupt barely moves a frame.
  averager->step_ns = SECOND_NS / CONVERSION_HZ + averager->lag_ns / CONVERSION_HZ;
}

/** The channel is 0 for I and 1 for Q. */
IN_INTERRUPT void averager_add(Averager* averager, int channel, uint32_t count) {
  averager->sums[channel] += count;
  averager->counts[channel]++;
  averager->lag_ns -= averager->step_ns;
  averager->phase += averager->step_ns * averager->frame_hz;
  if (averager->phase < SECOND_NS) return;

  averager->phase -= SECOND_NS;
  for (int i = 0; i < 2; i++) {
    if (averager->counts[i] > 0) averager->means[i] = COUNT_STEPS * averager->sums[i] / averager->counts[i];
    averager->sums[i] = averager->counts[i] = 0;
  }
  ring_put(&averager->ring, averager->means[0], averager->means[1]);
}

#endif
