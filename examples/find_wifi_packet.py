"""Find an IEEE 802.11ad packet that lies 12 dB below the noise in an 8-bit capture.

The carrier's phase is unknown, but its frequency is taken to be right.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import golayfast as gf

DELAYS = [1, 8, 2, 4, 16, 32, 64]
WEIGHTS = [-1, -1, -1, -1, 1, -1, -1]
BLOCK = 128

# The single-carrier preamble in blocks, each a sign and a member of the pair (Ga128, Gb128).
A, B = 0, 1
STF = [(+1, A)] * 16 + [(-1, A)]
GU512 = [(-1, B), (-1, A), (+1, B), (-1, A)]
GV512 = [(-1, B), (+1, A), (-1, B), (-1, A)]
PREAMBLE = [*STF, *GU512, *GV512, (-1, B)]

THRESHOLD = 30
"""Noise alone scores more than this at one position in e^30."""


def rotation(length: int) -> NDArray[Any]:
    """i^n: the standard turns each chip by a further quarter."""
    return gf.from_phases(np.arange(length) % 4, 4)


def preamble() -> NDArray[Any]:
    pair = gf.wifi_pair(BLOCK)
    chips = np.concatenate([sign * pair[member] for sign, member in PREAMBLE])
    return np.asarray(chips * rotation(chips.size))


def capture(start: int | None, samples: int = 200_000, snr_db: float = -12) -> NDArray[np.void]:
    """Noise from an 8-bit converter, with a preamble at `start` unless that is None."""
    rng = np.random.default_rng(1)
    signal = 20 * (rng.normal(size=samples) + 1j * rng.normal(size=samples))
    if start is not None:
        gain = np.sqrt(signal.var() * 10 ** (snr_db / 10)) * np.exp(2j * np.pi * rng.random())
        signal[start : start + BLOCK * len(PREAMBLE)] += gain * preamble()
    return gf.as_ci8(np.clip(np.rint(signal.view(float)), -127, 127).view(complex))


def find_packet(samples: NDArray[np.void]) -> tuple[int, float] | None:
    """The start of the strongest preamble, and its power over the noise's after the filter."""
    signal = gf.to_complex(samples) * rotation(samples.size).conj()
    outputs = gf.GolayCorrelator(DELAYS, WEIGHTS).process(signal)
    # A block that starts at sample n peaks at output n + 127. Add the blocks' peaks in phase.
    starts = samples.size - BLOCK * len(PREAMBLE) + 1
    total = np.zeros(starts, complex)
    for block, (sign, member) in enumerate(PREAMBLE):
        total += sign * outputs[member][BLOCK * block + BLOCK - 1 :][:starts]
    scores = np.abs(total) ** 2 / (BLOCK * len(PREAMBLE) * signal.var())
    best = int(scores.argmax())
    return (best, float(scores[best])) if scores[best] > THRESHOLD else None


def main() -> None:
    for label, start in (("A packet at sample 123457", 123_457), ("Noise alone", None)):
        found = find_packet(capture(start))
        if found:
            print(f"{label}: found at {found[0]}, {10 * np.log10(found[1]):.1f} dB over the noise")
        else:
            print(f"{label}: nothing found")


if __name__ == "__main__":
    main()
