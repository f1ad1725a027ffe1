"""Unsteady self-excited forces, from flutter derivatives.

Derivatives describe small motions, so the whole force is linear: the mean, the quasi-steady slopes times
the gusts, and a part in the motion. There, each derivative that is given takes the place of its
quasi-steady value, and each that is not keeps it, so nothing is counted twice. A run steps the rational
functions of `windsim.aero.rational`.
"""

import numpy as np

from windsim._arrays import Floats
from windsim._kernels.unsteady import Lags, SelfExcited
from windsim.aero.derivatives import Derivatives
from windsim.aero.exposure import Exposure
from windsim.aero.quasi_steady import QuasiSteadyLoad
from windsim.aero.rational import Rational, fit_error
from windsim.errors import Names, warn
from windsim.loads.base import Block
from windsim.structure.modes import Modes

_HEAVIEST_AIR = 0.2  # of a mode's mass; from about twice this, stepping the air's mass explicitly is unstable


class UnsteadyLoad(QuasiSteadyLoad):
    unsteady = True

    def __init__(self, exposure: Exposure, size: int, derivatives: Derivatives, fit: Rational) -> None:
        super().__init__(exposure, size)
        self.derivatives, self.fit, self._ready = derivatives, fit, False
        width = exposure.coefficients.width
        self._units = np.outer([1.0, 1.0, width], [1.0, 1.0, width])
        self._pressure = 0.5 * exposure.wind.air_density * exposure.speeds**2 * exposure.strips.lengths
        self._transit = width / exposure.speeds  # s
        self._mass = np.outer(self._pressure * self._transit**2, fit.mass * self._units.diagonal())
        lags = Lags(np.outer(1 / self._transit, fit.poles))
        self.feedback = self._motion = SelfExcited(
            lags,
            fit.weights * self._units,
            self._pressure,
            self._mass,
            exposure.speed_limits,
        )
        self._memory |= {"lags": np.asarray(lags.state), "velocities": np.asarray(self._motion.past)}

    def _quasi_steady_impedance(self) -> Floats:
        return super()._quasi_steady_impedance() * ~self.derivatives.given[::-1, None]

    def forces(self, block: Block) -> None:
        self._begin(block)
        if not self._ready:
            self._prepare()
        motion, gusts, factors = self._motion, self._gusts(block), self._factors(block)
        motion.gusts, motion.factors, motion.step = gusts, factors, block.step
        tilts = np.einsum("tsc,sc->ts", gusts, self.exposure.tilting) / np.maximum(factors, 1e-9)[:, None]
        angles = self.mean_angles + np.arctan([tilts.min(axis=0), tilts.max(axis=0)] / self.exposure.speeds)
        self._kernel.least_angle = min(self._kernel.least_angle, angles.min())
        self._kernel.greatest_angle = max(self._kernel.greatest_angle, angles.max())

    def _prepare(self) -> None:
        """Give the kernel what depends on the equilibrium."""
        exposure, self._ready = self.exposure, True
        self._motion.mean = exposure.forces(
            exposure.field.largest_mean_speeds, self._twist, np.zeros((1, 7))
        )[0]
        self._motion.gains = np.ascontiguousarray(self._slopes[..., :3])
        damping, stiffness = self._quasi_steady_impedance()
        scale = self._pressure[:, None, None] * self._units
        self._motion.damping = damping - scale * self._transit[:, None, None] * self.fit.damping
        self._motion.stiffness = np.ascontiguousarray((stiffness - scale * self.fit.stiffness)[..., 2])

    def impedance(self, frequency: Floats, fitted: bool) -> tuple[Floats, Floats]:
        omega = 2 * np.pi * frequency
        transits, kind_of = np.unique(self._transit, return_inverse=True)
        matrix = (self.fit if fitted else self.derivatives).at(np.outer(omega, transits)) * self._units
        forces = matrix[:, kind_of] * self._pressure[:, None, None]
        damping, stiffness = self._quasi_steady_impedance()
        return damping - forces.imag / omega[:, None, None, None], stiffness - forces.real

    def check(self, modes: Modes, fitted: bool) -> None:
        super().check(modes, fitted)
        moved, reduced = self._moved(modes)
        what = "reduced velocity U/(fB) is outside the derivative"
        self._warn_beyond(what, 1 / reduced, moved, self.derivatives.covered)
        shares = np.einsum("sc,scm->m", self._mass, self._shapes(modes) ** 2) / modes.modal_mass
        if fitted and shares.max() > _HEAVIEST_AIR:
            warn(
                f"{self.name}: the derivatives add {100 * shares.max():.0f} % to the mass of mode "
                f"{shares.argmax() + 1}. Above {100 * _HEAVIEST_AIR:.0f} % a run can grow for no physical "
                f"reason, at any step. Check it against {Names.FREQUENCY_DOMAIN}."
            )

    def warn_of_signs(self) -> None:
        """At rest, K²·H3 and K²·A3 are the slopes of lift and moment. Opposite signs betray a convention."""
        coefficients = self.exposure.coefficients
        angle = np.clip(np.median(self.mean_angles), *coefficients.known_range)
        slopes = coefficients.slopes_at(np.array([angle]))[0]
        for row, (derivative, coefficient) in enumerate([("H3", "Cy"), ("A3", "Cm")], 1):
            if self.fit.stiffness[row, 2] * slopes[row] < -1e-6:
                warn(
                    f"{self.name}: in slow motion {derivative} gives a slope of "
                    f"{self.fit.stiffness[row, 2]:.3g} per radian, but {coefficient} has {slopes[row]:.3g}. "
                    "Check the signs: windsim takes lift and displacement upward, and twist nose-up."
                )

    def variables(self) -> dict[str, float | str]:
        return super().variables() | {"aerodynamics_derivative_error": fit_error(self.derivatives, self.fit)}

    def _remarks(self, fitted: bool) -> list[str]:
        own = [f"derivatives fitted within {100 * fit_error(self.derivatives, self.fit):.2g} %"]
        return super()._remarks(fitted) + (own if fitted else [])
