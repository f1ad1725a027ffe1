import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Floats, Integers, Singles

def mix(
    factor: Singles,
    lines: Integers,
    draws: NDArray[np.uint16],
    phasors: Singles,
    amplitudes: Singles,
    kinds: Integers,
    below: Integers,
    share: Singles,
    coefficients: Singles,
) -> None: ...
def unpack(rows: Floats, banded: bool, negligible: float, factor: Singles) -> None: ...
