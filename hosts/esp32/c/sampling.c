// The radar's ADC and the microphone's I2S bus. Both interrupts lie in RAM, and go on while the flash is erased.
#include "binding.h"
#include "averager.h"

#include "driver/i2s_std.h"
#include "esp_adc/adc_continuous.h"
#include "esp_heap_caps.h"
#include "esp_timer.h"

#if !CONFIG_ADC_CONTINUOUS_ISR_IRAM_SAFE || !CONFIG_I2S_ISR_IRAM_SAFE
#error "hosts/esp32/idf/sdkconfig.defaults was not applied"
#endif

/** Half a second at 16 kHz. */
#define MICROPHONE_WORDS 4096

#if CONFIG_IDF_TARGET_ESP32
#define RESULT type1
#else
#define RESULT type2
#endif

static Averager radar;
static adc_digi_pattern_config_t patterns[2];
static Ring microphone;

static void allocate(xsMachine* the, Ring* ring, uint32_t words) {
  // Without MALLOC_CAP_8BIT, the classic ESP32's spare instruction RAM can serve.
  ring->words = heap_caps_malloc(words * sizeof(uint32_t), MALLOC_CAP_INTERNAL | MALLOC_CAP_32BIT);
  if (!ring->words) xsUnknownError("no memory for samples");
  ring->capacity = words;
}

static void read_into_argument(xsMachine* the, Ring* ring, float scale, float offset) {
  Bytes into = bytes_to_fill(the, 0);
  xsmcSetInteger(xsResult, ring_read(ring, into.data, into.length / (2 * sizeof(float)), scale, offset));
}

static IRAM_ATTR bool on_conversions(adc_continuous_handle_t adc, const adc_continuous_evt_data_t* block, void* context) {
  const adc_digi_output_data_t* results = (const adc_digi_output_data_t*)block->conv_frame_buffer;
  averager_start_block(&radar, esp_timer_get_time());
  // By each result's own channel: the classic ESP32 swaps neighbours.
  for (uint32_t i = 0; i < block->size / sizeof(*results); i++) {
    uint32_t channel = results[i].RESULT.channel;
    if (channel != patterns[0].channel && channel != patterns[1].channel) continue;
    averager_add(&radar, channel == patterns[1].channel, results[i].RESULT.data);
  }
  return false;
}

void xs_start_radar(xsMachine* the) {
  for (int i = 0; i < 2; i++) {
    int pin = xsmcToInteger(xsArg(i));
    adc_unit_t unit;
    adc_channel_t channel;
    if (adc_continuous_io_to_channel(pin, &unit, &channel) != ESP_OK || unit != ADC_UNIT_1) {
      xsRangeError("GPIO %d is not on ADC1", pin);
    }
    patterns[i] = (adc_digi_pattern_config_t){ .atten = ADC_ATTEN_DB_12, .channel = channel, .unit = unit, .bit_width = 12 };
  }
  radar.frame_hz = xsmcToInteger(xsArg(2));
  allocate(the, &radar.ring, xsmcToInteger(xsArg(3)) * radar.frame_hz);

  // The driver's own store cannot be turned off, so it is as small as can be, and never read.
  const uint32_t block_bytes = BLOCK_CONVERSIONS * sizeof(adc_digi_output_data_t);
  const adc_continuous_handle_cfg_t buffers = { .max_store_buf_size = block_bytes, .conv_frame_size = block_bytes };
  const adc_continuous_config_t config = {
    .pattern_num = 2,
    .adc_pattern = patterns,
    .sample_freq_hz = CONVERSION_HZ,
    .conv_mode = ADC_CONV_SINGLE_UNIT_1,
  };
  const adc_continuous_evt_cbs_t callbacks = { .on_conv_done = on_conversions };
  adc_continuous_handle_t adc;
  CHECK(adc_continuous_new_handle(&buffers, &adc));
  CHECK(adc_continuous_config(adc, &config));
  CHECK(adc_continuous_register_event_callbacks(adc, &callbacks, NULL));
  radar.last_us = esp_timer_get_time();
  CHECK(adc_continuous_start(adc));
}

void xs_read_radar(xsMachine* the) {
  read_into_argument(the, &radar.ring, 1.0f / COUNT_STEPS, 0);
}

static IRAM_ATTR bool on_sound(i2s_chan_handle_t bus, i2s_event_data_t* block, void* context) {
  const uint32_t* slots = block->dma_buf;
  // The top 16 bits of each slot, from two's complement to offset binary.
  for (uint32_t i = 0; i + 1 < block->size / sizeof(*slots); i += 2) {
    ring_put(&microphone, slots[i] >> 16 ^ 0x8000, slots[i + 1] >> 16 ^ 0x8000);
  }
  return false;
}

void xs_start_microphone(xsMachine* the) {
  i2s_std_config_t config = {
    .clk_cfg = I2S_STD_CLK_DEFAULT_CONFIG(xsmcToInteger(xsArg(3))),
    .slot_cfg = I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(I2S_DATA_BIT_WIDTH_32BIT, I2S_SLOT_MODE_MONO),
    .gpio_cfg = {
      .mclk = I2S_GPIO_UNUSED,
      .bclk = xsmcToInteger(xsArg(0)),
      .ws = xsmcToInteger(xsArg(1)),
      .din = xsmcToInteger(xsArg(2)),
      .dout = I2S_GPIO_UNUSED,
    },
  };
  config.slot_cfg.slot_mask = I2S_STD_SLOT_LEFT;
  // The classic ESP32's ADC takes I2S 0.
  i2s_chan_config_t channel = I2S_CHANNEL_DEFAULT_CONFIG(I2S_NUM_1, I2S_ROLE_MASTER);
  channel.dma_desc_num = 3;
  const i2s_event_callbacks_t callbacks = { .on_recv = on_sound };
  i2s_chan_handle_t bus;
  CHECK(i2s_new_channel(&channel, NULL, &bus));
  CHECK(i2s_channel_init_std_mode(bus, &config));
  CHECK(i2s_channel_register_event_callback(bus, &callbacks, NULL));
  allocate(the, &microphone, MICROPHONE_WORDS);
  CHECK(i2s_channel_enable(bus));
}

void xs_read_microphone(xsMachine* the) {
  read_into_argument(the, &microphone, 1.0f / 0x8000, -1);
}
