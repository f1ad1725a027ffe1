from windsim._arrays import Floats, Integers
from windsim._kernels.feedback import Feedback

class QuasiSteady(Feedback):
    wind: Floats
    mean_twist: Floats
    unfelt: Floats
    evaluations: int
    outside: int
    least_angle: float
    greatest_angle: float
    def __init__(
        self,
        points: Integers,
        projection: Floats,
        scale: Floats,
        angles: Floats,
        table: Floats,
        arm: float,
        body_axes: bool,
        speed_limit: Floats,
    ) -> None: ...
    def reset(self) -> None: ...
