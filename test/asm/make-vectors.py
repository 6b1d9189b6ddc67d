"""Writes vectors.ts: inputs, and what SciPy, NumPy and PyWavelets make of them in double precision.

Usage: python test/asm/make-vectors.py > test/asm/vectors.ts
"""
import textwrap

import numpy as np
import pywt
from scipy import signal


def approximate_entropy(x, order, tolerance):
    def phi(length):
        templates = np.lib.stride_tricks.sliding_window_view(x, length)
        distance = np.abs(templates[:, None] - templates[None]).max(axis=2)
        return np.log((distance <= tolerance).mean(axis=1)).mean()

    return phi(order) - phi(order + 1)


def fluctuation_exponent(x, boxes):
    profile = np.cumsum(x - x.mean())
    sizes = [np.sqrt(np.mean(signal.detrend(profile[: len(x) // box * box].reshape(-1, box)) ** 2)) for box in boxes]
    return np.polyfit(np.log(boxes), np.log(sizes), 1)[0]


t = np.arange(256)
x = np.round(np.sin(0.11 * t) + 0.5 * np.sin(1.3 * t) + 0.3 * np.random.default_rng(1).standard_normal(256) + 0.2, 3)
taps = signal.firwin(65, 7, window="blackman", fs=64)
spectrum = np.fft.fft(x[0::2] + 1j * x[1::2])
levels = pywt.wavedec(x, "bior6.8", "periodization", 3)
shrunk = [levels[0]] + [pywt.threshold(detail, 0.4, "soft") for detail in levels[1:]]
long_levels = pywt.wavedec(np.resize(x, 1440), "bior6.8", "periodization", 5)

vectors = {
    "SIGNAL": x,
    "TAPS": taps,
    "DECIMATED": np.convolve(np.r_[np.full(32, x[0]), x], taps, "valid")[::4],
    "LOW_PASSED": signal.lfilter(*signal.butter(2, 0.1), x)[:64],
    "HIGH_PASSED": signal.lfilter(*signal.butter(2, 0.1, "high"), x)[:64],
    "SPECTRUM": np.c_[spectrum.real, spectrum.imag].ravel(),
    "DENSITY": signal.welch(x, 4, nperseg=100, nfft=128)[1],
    "COEFFICIENTS": np.concatenate(levels),
    "FIFTH_LEVEL": np.concatenate(long_levels[:2]),
    "DENOISED": pywt.waverec(shrunk, "bior6.8", "periodization"),
    "QUANTILES": np.quantile(x, [0, 0.25, 0.5, 0.95, 1]),
    "ENTROPIES": [approximate_entropy(x, order, 0.2505) for order in (2, 3)],
    "EXPONENTS": [fluctuation_exponent(x, boxes) for boxes in ([4, 6, 9, 13], [16, 24, 36, 54])],
}
print("// Written by make-vectors.py.")
for name, values in vectors.items():
    rows = textwrap.fill(", ".join(f"{v:.7g}" for v in values), 128, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
    print(f"export const {name}: StaticArray<f32> = [\n{rows},\n];")
