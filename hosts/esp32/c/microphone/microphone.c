// The microphone's I2S bus. Its interrupt lies in RAM, and goes on while the flash is erased.
#include "ring-binding.h"

#include "driver/i2s_std.h"

#if !CONFIG_I2S_ISR_IRAM_SAFE
#error "hosts/esp32/idf/sdkconfig.defaults was not applied"
#endif

/** Half a second at 16 kHz. */
#define MICROPHONE_WORDS 4096

static Ring microphone;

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
  // The classic ESP32's ADC has claimed I2S 0 by now.
  i2s_chan_config_t channel = I2S_CHANNEL_DEFAULT_CONFIG(I2S_NUM_AUTO, I2S_ROLE_MASTER);
  channel.dma_desc_num = 3;
  const i2s_event_callbacks_t callbacks = { .on_recv = on_sound };
  i2s_chan_handle_t bus;
  CHECK(i2s_new_channel(&channel, NULL, &bus));
  CHECK(i2s_channel_init_std_mode(bus, &config));
  CHECK(i2s_channel_register_event_callback(bus, &callbacks, NULL));
  allocate_ring(the, &microphone, MICROPHONE_WORDS);
  CHECK(i2s_channel_enable(bus));
}

void xs_read_microphone(xsMachine* the) {
  read_ring_into_argument(the, &microphone, 1.0f / 0x8000, -1);
}
