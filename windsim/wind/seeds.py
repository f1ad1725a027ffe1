"""Independent streams of random numbers from one seed."""

import numpy as np

WIND = int.from_bytes(b"wind", "big")  # keeps these streams apart from those of other loads


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(WIND, *key))))
