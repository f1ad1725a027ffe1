from windsim._arrays import Floats
from windsim._kernels.feedback import Feedback

class LockIn(Feedback):
    noise: Floats
    gains: Floats
    factors: Floats
    step: float
    def __init__(self, shedding: Floats, bandwidth: float, limits: Floats, windows: Floats) -> None: ...
    @property
    def filters(self) -> Floats: ...
    @property
    def squares(self) -> Floats: ...
