// The ADC that samples an I/Q radar. Its interrupt lies in RAM, and goes on while the flash is erased.
#include "ring-binding.h"
#include "averager.h"

#include "esp_adc/adc_continuous.h"
#include "esp_timer.h"

#if !CONFIG_ADC_CONTINUOUS_ISR_IRAM_SAFE
#error "hosts/esp32/idf/sdkconfig.defaults was not applied"
#endif
_Static_assert(sizeof(Conversion) == sizeof(adc_digi_output_data_t), "averager.h does not know this chip's conversions");

static Averager radar;
static adc_continuous_handle_t adc;

static IRAM_ATTR bool on_conversions(adc_continuous_handle_t handle, const adc_continuous_evt_data_t* block, void* context) {
  averager_take_block(&radar, esp_timer_get_time(), (const Conversion*)block->conv_frame_buffer, block->size / sizeof(Conversion));
  return false;
}

void xs_open_adc(xsMachine* the) {
  adc_digi_pattern_config_t patterns[2];
  for (int i = 0; i < 2; i++) {
    int pin = xsmcToInteger(xsArg(i));
    adc_unit_t unit;
    adc_channel_t channel;
    if (adc_continuous_io_to_channel(pin, &unit, &channel) != ESP_OK || unit != ADC_UNIT_1) {
      xsRangeError("GPIO %d is not on ADC1", pin);
    }
    patterns[i] = (adc_digi_pattern_config_t){ .atten = ADC_ATTEN_DB_12, .channel = channel, .unit = unit, .bit_width = 12 };
    radar.channels[i] = channel;
  }
  radar.frame_hz = xsmcToInteger(xsArg(2));
  allocate_ring(the, &radar.ring, xsmcToInteger(xsArg(3)) * radar.frame_hz);

  // The driver's own store cannot be turned off, so it is as small as can be, and never read.
  const uint32_t block_bytes = BLOCK_CONVERSIONS * sizeof(Conversion);
  const adc_continuous_handle_cfg_t buffers = { .max_store_buf_size = block_bytes, .conv_frame_size = block_bytes };
  const adc_continuous_config_t config = {
    .pattern_num = 2,
    .adc_pattern = patterns,
    .sample_freq_hz = CONVERSION_HZ,
    .conv_mode = ADC_CONV_SINGLE_UNIT_1,
  };
  const adc_continuous_evt_cbs_t callbacks = { .on_conv_done = on_conversions };
  CHECK(adc_continuous_new_handle(&buffers, &adc));
  CHECK(adc_continuous_config(adc, &config));
  CHECK(adc_continuous_register_event_callbacks(adc, &callbacks, NULL));
}

void xs_start_adc(xsMachine* the) {
  radar.last_us = esp_timer_get_time();
  CHECK(adc_continuous_start(adc));
}

/** Starting resets the DMA and links its blocks anew. The next interrupt marks the time since the last one as lost. */
void xs_restart_adc(xsMachine* the) {
  // It fails only if the ADC is stopped already.
  adc_continuous_stop(adc);
  CHECK(adc_continuous_start(adc));
}

void xs_read_radar(xsMachine* the) {
  read_ring_into_argument(the, &radar.ring, 1.0f / COUNT_STEPS, 0);
}
