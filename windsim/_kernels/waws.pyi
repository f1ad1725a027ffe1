import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Floats, Integers, Singles

class Factor:
    @property
    def nbytes(self) -> int: ...

def pack(root: Floats, source_of: Integers, negligible: float) -> Factor: ...
def factorise(
    times: Floats,
    offsets: Floats | None,
    frequencies: Floats,
    widths: Integers,
    source_of: Integers,
    negligible: float,
) -> list[Factor | None]: ...
def mix(
    factors: list[Factor],
    spans: Integers,
    lines: Integers,
    draws: NDArray[np.uint16],
    amplitudes: Singles,
    kinds: Integers,
    below: Integers,
    share: Singles,
    coefficients: Singles,
) -> None: ...
