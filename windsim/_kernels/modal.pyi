from windsim._arrays import Floats
from windsim._kernels.feedback import Feedback

def advance(
    transition: Floats,
    from_old: Floats,
    from_new: Floats,
    sensing: Floats,
    shapes: Floats,
    shapes_transposed: Floats,
    inverse_mass: Floats,
    steady: Floats,
    feedback: Feedback,
    starting: bool,
    state: Floats,
    load: Floats,
    displacement: Floats,
    velocity: Floats,
    forces: Floats,
) -> int: ...
