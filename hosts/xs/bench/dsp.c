// Gives our kernels and CMSIS-DSP the same jobs. Prints a frame of JSON: for each job, the instructions of both, and how
// far their results lie apart, which shows that they did the same work.
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "arm_const_structs.h"
#include "arm_math.h"
#include "meter.h"
#include "target.h"
#include "wasm-bench.h"

enum { VALUES = 4096, FRAMES = VALUES / 2, MOST_TAPS = 129 };
static _Alignas(16) uint8_t page[WASM_PAGE_BYTES];
static w2c_bench kernels = { .w2c_memory.data = page };
static float *input, *our_output, their_output[VALUES];
static char report[2048];
static uint32_t report_length;

#define COUNT(work) ({ uint64_t before = meter_instructions(); work; (unsigned)(meter_instructions() - before); })

void wasm_rt_trap(wasm_rt_trap_t trap) {
  target_fail("a kernel trapped");
}

/** The largest difference, in millionths of the largest value. */
static unsigned difference_ppm(const float* ours, const float* theirs, int count) {
  float difference = 0, size = 0;
  for (int i = 0; i < count; i++) {
    float apart = fabsf(ours[i] - theirs[i]);
    if (!(apart <= difference)) difference = isnan(apart) ? INFINITY : apart;
    size = fmaxf(size, fabsf(theirs[i]));
  }
  return fminf(ceilf(1e6f * difference / size), 1e6f);
}

static void add_job(const char* name, const char* unit, int units, unsigned ours, unsigned theirs, unsigned ppm) {
  report_length += snprintf(report + report_length, sizeof(report) - report_length,
    "%c{\"job\":\"%s\",\"unit\":\"%s\",\"units\":%d,\"ours\":%u,\"theirs\":%u,\"differencePpm\":%u}",
    report_length ? ',' : '[', name, unit, units, ours, theirs, ppm);
}

/** CMSIS-DSP filters one channel at a time, so its input is de-interleaved before the count starts. */
static void compare_fir(const char* name, int taps, int factor) {
  static float channels[2][FRAMES], states[2][FRAMES + MOST_TAPS], outputs[2][FRAMES];
  arm_fir_decimate_instance_f32 filters[2];
  w2c_bench_startFir(&kernels, taps, factor);
  float* coefficients = (float*)(page + w2c_bench_tapsAddress(&kernels));
  for (int c = 0; c < 2; c++) arm_fir_decimate_init_f32(filters + c, taps, factor, coefficients, states[c], FRAMES);
  for (int i = 0; i < VALUES; i++) channels[i % 2][i / 2] = input[i];

  // Our first output is centred on the first frame, and theirs ends with it: a first block brings the two into step.
  unsigned ours, theirs;
  for (int block = 0; block < 2; block++) {
    ours = COUNT(w2c_bench_runFir(&kernels, FRAMES));
    theirs = COUNT(for (int c = 0; c < 2; c++) arm_fir_decimate_f32(filters + c, channels[c], outputs[c], FRAMES));
  }
  int count = FRAMES / factor;
  for (int i = 0; i < 2 * count; i++) their_output[i] = outputs[i % 2][i / 2];
  add_job(name, "I/Q output", count, ours, theirs, difference_ppm(our_output, their_output, 2 * count));
}

static void compare_fft(const char* name, const arm_cfft_instance_f32* transform) {
  int count = transform->fftLen;
  // The first call makes our table of sines.
  w2c_bench_runFft(&kernels, count);
  memcpy(our_output, input, 2 * count * sizeof(float));
  memcpy(their_output, input, 2 * count * sizeof(float));
  unsigned ours = COUNT(w2c_bench_runFft(&kernels, count));
  unsigned theirs = COUNT(arm_cfft_f32(transform, their_output, 0, 1));
  add_job(name, "transform", 1, ours, theirs, difference_ppm(our_output, their_output, 2 * count));
}

static void compare_atan2(void) {
  int count = VALUES / 2;
  unsigned ours = COUNT(w2c_bench_runAtan2(&kernels, count));
  unsigned theirs = COUNT(for (int i = 0; i < count; i++) arm_atan2_f32(input[2 * i], input[2 * i + 1], their_output + i));
  add_job("atan2", "angle", count, ours, theirs, difference_ppm(our_output, their_output, count));
}

int main(void) {
  wasm2c_bench_instantiate(&kernels);
  input = (float*)(page + w2c_bench_inputAddress(&kernels));
  our_output = (float*)(page + w2c_bench_outputAddress(&kernels));
  for (uint32_t i = 0, noise = 1; i < VALUES; i++) input[i] = (int32_t)(noise = noise * 1664525 + 1013904223) / 2147483648.f;

  meter_switch(true);
  compare_fir("FIR, 129 taps, 1 output in 16", 129, 16);
  compare_fir("FIR, 65 taps, 1 output in 4", 65, 4);
  compare_fft("complex FFT, 128 points", &arm_cfft_sR_f32_len128);
  compare_fft("complex FFT, 256 points", &arm_cfft_sR_f32_len256);
  compare_fft("complex FFT, 512 points", &arm_cfft_sR_f32_len512);
  compare_atan2();

  report[report_length++] = ']';
  target_write(&report_length, sizeof(report_length));
  target_write(report, report_length);
  return 0;
}
