"""What would make failing situations pass. Each remedy is put into the case and assessed again."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from windsim.analyses.footbridge.bridge import Design
from windsim.analyses.footbridge.checks import Check, find_checks
from windsim.analyses.footbridge.situations import Situation
from windsim.case.schema.dampers import Damper
from windsim.structure.dampers import den_hartog
from windsim.structure.mesh import DIRECTIONS

RATIOS = [digits / 10**power for power in (5, 4, 3, 2) for digits in range(10, 100 if power > 2 else 31)]
MASS_RATIOS = (
    0.0025,
    0.005,
    0.0075,
    0.01,
    0.015,
    0.02,
    0.025,
    0.03,
    0.04,
    0.05,
    0.06,
    0.08,
    0.1,
    0.125,
    0.15,
    0.2,
)
_MARGIN = 0.995  # room for what time integration differs by from the steady response
_TWIST_BETTER = 1.5  # how much more the edges must move than any node, for a damper in rotation
_MOTIONS = ([0, 1], [2], [3, 4])  # sway, lift and twist, among a node's `DIRECTIONS`
_ASKEW = 0.2  # of a motion, along an axis. To leave out less costs under 5 % more mass


def find_remedy(design: Design, situations: Sequence[Situation]) -> dict[str, Any]:
    """Two alternatives, each None if none is found up to 30 % damping or a mass ratio of 20 %."""
    return {"damping_ratio": _damping_ratio(design, situations), "dampers": _dampers(design, situations)}


def _with(design: Design, changes: dict[str, object]) -> Design:
    return replace(design, settings=design.settings.model_copy(update=changes))


def _failing(design: Design, situations: Sequence[Situation]) -> list[Check]:
    checks = [check for situation in situations for check in find_checks(design, situation)]
    return [check for check in checks if check.utilisation(stepped=False) >= _MARGIN]


def _damping_ratio(design: Design, situations: Sequence[Situation]) -> float | None:
    """The least damping.ratio, to two digits; or the least for imported modes that have their own."""
    own, dynamics = design.settings.damping, design.carrying(0.0).dynamics

    def passes(ratio: float) -> bool:
        if own and dynamics.rayleigh:
            damping = own.model_copy(update={"ratio": ratio, "log_decrement": None})
            return not _failing(_with(design, {"damping": damping}), situations)
        return not _failing(replace(design, least_ratio=ratio), situations)

    ratios = [ratio for ratio in RATIOS if ratio > dynamics.ratios.min()]
    index = bisect_left(ratios, True, key=passes)
    return ratios[index] if index < len(ratios) else None


@dataclass
class _Trial:
    """A damper for the mode of `check`, tuned between the frequencies at which that mode has failed."""

    check: Check
    size: int = -1  # its place among `MASS_RATIOS`
    frequencies: list[float] = field(default_factory=list)

    def dampers(self) -> list[Damper]:
        """One mass, with an entry for each global direction that it moves in."""
        node, directions, ordinate = _place(self.check)
        ratio, middle = MASS_RATIOS[self.size], np.sqrt(min(self.frequencies) * max(self.frequencies))
        tuning = den_hartog(ratio)
        keys = {
            "type": "tuned_mass",
            "node": node,
            "mass": float(f"{ratio * self.check.drive.modal_mass / ordinate**2:.3g}"),
            "frequency": round(float(tuning.frequency_ratio * middle), 3),
            "damping_ratio": round(tuning.damping_ratio, 3),
        }
        return [Damper.model_validate(keys | {"direction": direction}) for direction in directions]


def _dampers(design: Design, situations: Sequence[Situation]) -> list[dict[str, Any]] | None:
    """One more tuned mass for each mode that fails, each grown until its mode passes."""
    trials: dict[int, _Trial] = {}
    added: list[Damper] = []
    while failing := _failing(_with(design, {"dampers": [*design.settings.dampers, *added]}), situations):
        for check in failing:
            trials.setdefault(check.mode, _Trial(check)).frequencies.append(check.drive.frequency)
        growing = [trials[mode] for mode in {check.mode for check in failing}]
        growing = [trial for trial in growing if trial.size + 1 < len(MASS_RATIOS)]
        if not growing:
            return None
        for trial in growing:
            trial.size += 1
        added = [damper for trial in trials.values() for damper in trial.dampers()]
    return [
        {"mode": mode, "mass_ratio": MASS_RATIOS[trial.size], "entry": damper.model_dump(exclude_none=True)}
        for mode, trial in trials.items()
        for damper in trial.dampers()
    ]


def _place(check: Check) -> tuple[int, list[str], float]:
    """The id of the deck's node that the mode moves most, the directions, and the ordinate there.

    A sway or a twist that is askew to the global axes takes both of the horizontal ones.
    """
    bridge = check.design.bridge
    mesh, widths = bridge.empty.mesh, np.zeros(len(bridge.empty.fixed))
    for deck in bridge.decks:
        widths[mesh.nodes_of(deck.elements)] = deck.width
    ordinates = check.drive.shape[: 6 * len(widths)].reshape(-1, 6)
    motions = np.column_stack([np.linalg.norm(ordinates[:, axes], axis=1) for axes in _MOTIONS])
    sizes = motions * np.column_stack([widths > 0, widths > 0, widths / (2 * _TWIST_BETTER)])
    node, motion = np.argwhere(sizes >= (1 - 1e-6) * sizes.max())[0]
    axes = [axis for axis in _MOTIONS[motion] if abs(ordinates[node, axis]) > _ASKEW * motions[node, motion]]
    ordinate = float(np.linalg.norm(ordinates[node, axes]))
    return int(mesh.node_ids[node]), [DIRECTIONS[axis] for axis in axes], ordinate
