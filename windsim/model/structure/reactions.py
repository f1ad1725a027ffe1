"""The reactions of a moving structure: R = K·u + C·v + M·a − f in the rows of its supports."""

from scipy.sparse.linalg import aslinearoperator

from windsim._arrays import Integers, Sparse
from windsim.model.structure.dynamics import Dynamics
from windsim.solver.base import ACCELERATION, APPLIED_FORCE, DISPLACEMENT, VELOCITY, Probe
from windsim.structure.internal_forces import held_rows


def reaction_probes(dynamics: Dynamics, supports: Integers) -> dict[str, Probe]:
    """Their readings add up to the six reactions of each support."""
    stiffness, mass = dynamics.frame.reaction_rows(supports)
    held = held_rows(dynamics.frame, supports)
    return {
        "reaction to stiffness": Probe(stiffness, DISPLACEMENT),
        "reaction to damping": Probe(_damping_rows(dynamics, stiffness, mass, held), VELOCITY),
        "reaction to inertia": Probe(mass, ACCELERATION),
        "reaction to loads": Probe(-held, APPLIED_FORCE),
    }


def _damping_rows(dynamics: Dynamics, stiffness: Sparse, mass: Sparse, held: Sparse) -> Sparse:
    """Damping that is given mode by mode acts within the members, as 2ξ/ω times each mode's stiffness.

    So it reaches the supports, which then balance the loads and the inertia.
    """
    dampers, modes, rayleigh = dynamics.dampers, dynamics.modes, dynamics.rayleigh
    rows = held @ dampers.anchors.T @ dampers.attachments.multiply(dampers.coefficient[:, None])
    if rayleigh:
        return rows + rayleigh.alpha * mass + rayleigh.beta * stiffness
    if not dynamics.ratios.any():
        return rows
    by_mode = stiffness @ modes.shapes * (2 * dynamics.ratios / modes.angular_frequency)
    coordinates = dynamics.frame.modal_rows(modes)
    return aslinearoperator(rows) + aslinearoperator(by_mode) @ aslinearoperator(coordinates)
