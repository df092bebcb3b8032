"""NumPy doing the work of antflow's readers and circuit model.

read PATH SEPARATOR  parses a file of numbers below one header line
solve                prints the nanoseconds that one design of a circuit takes
"""

import sys
import time

import numpy as np

# Goswami (2023), figure 4.2, as (power of s, two nodes, admittance at s = 1) in nH, nF and ohms. Node 5 is ground.
PARTS = [
    (-1, 0, 1, 1 / 1.1), (1, 1, 5, 0.4e-3), (-1, 1, 2, 1 / 1.1), (-1, 2, 5, 1 / 2), (1, 2, 5, 2.5e-3),
    (0, 2, 5, 1 / 60), (1, 1, 3, 0.7e-3), (-1, 3, 4, 1 / 3), (1, 4, 5, 0.9e-3), (0, 4, 5, 1 / 90), (0, 0, 5, 1 / 50),
]
S = 2j * np.pi * np.linspace(1.5, 5, 281)[:, None, None]
SOURCE = np.zeros((281, 5, 1), complex)
SOURCE[:, 0] = 2 / 50


def rms_reflection() -> float:
    stamps = np.zeros((3, 6, 6))
    for power, a, b, admittance in PARTS:
        stamp = stamps[power]
        stamp[a, a] += admittance
        stamp[b, b] += admittance
        stamp[a, b] -= admittance
        stamp[b, a] -= admittance
    constant, rising, falling = stamps[:, :5, :5]
    s11 = np.linalg.solve(constant + rising * S + falling * (1 / S), SOURCE)[:, 0, 0] - 1
    return float(np.sqrt(np.mean(np.abs(s11) ** 2)))


def main() -> None:
    if sys.argv[1] == "read":
        print(len(np.loadtxt(sys.argv[2], delimiter=sys.argv[3], skiprows=1)))
        return
    designs = 2000
    started = time.perf_counter_ns()
    for _ in range(designs):
        rms_reflection()
    print((time.perf_counter_ns() - started) / designs)


if __name__ == "__main__":
    main()
