"""The worst PSLL of a 16 x 16 array over 49 scan directions, by one NumPy FFT for each.

Usage: numpy_planar.py SIZE. Prints the seconds for one half-filled design on a
SIZE x SIZE transform, and the PSLL in dB that this grid gives the full array.
"""
import sys
import time

import numpy as np
from numpy.typing import NDArray

SIZE = int(sys.argv[1])
AXIS = (np.arange(SIZE) - SIZE // 2) * 2 / SIZE
ELEMENT = np.maximum(1 - AXIS[:, None] ** 2 - AXIS[None, :] ** 2, 0)
INDEX = np.arange(16)
ANGLES = np.radians(np.arange(-45, 46, 15))
# The extra half turn for each element puts broadside in the middle of the transform.
STEERING = [
    np.exp(1j * np.pi * ((1 + np.sin(el)) * INDEX[:, None] + (1 + np.cos(el) * np.sin(az)) * INDEX[None, :]))
    for el in ANGLES for az in ANGLES
]


def psll_db(amplitude: NDArray[np.float64]) -> float:
    worst = 0.0
    for steering in STEERING:
        field = np.fft.fft2(amplitude * steering, (SIZE, SIZE))
        power = (field.real ** 2 + field.imag ** 2) * ELEMENT
        across = np.maximum(np.maximum(power[:, :-2], power[:, 2:]), power[:, 1:-1])
        around = np.maximum(np.maximum(across[:-2], across[2:]), across[1:-1])
        inner = power[1:-1, 1:-1]
        side, peak = np.partition(inner[inner == around], -2)[-2:]
        worst = max(worst, float(side / peak))
    return float(10 * np.log10(worst))


def main() -> None:
    rng = np.random.default_rng(1)
    times = []
    for _ in range(9):
        amplitude = rng.permutation(np.arange(256.0) % 2).reshape(16, 16)
        started = time.perf_counter()
        psll_db(amplitude)
        times.append(time.perf_counter() - started)
    print(min(times), psll_db(np.ones((16, 16))))


if __name__ == "__main__":
    main()
