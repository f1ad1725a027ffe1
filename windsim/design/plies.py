"""A ply of fibre-reinforced polymer: its constants, measured or from its fibres and resin.

Axis 1 runs along the fibres, 2 across them and 3 through the thickness. Stresses and strains come in the
order 11, 22, 33, 23, 13, 12, or in the ply's plane 11, 22, 12. Shear strains are engineering strains.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from windsim._arrays import Floats
from windsim.errors import InputError


def require_positive(**values: float | None) -> None:
    for name, value in values.items():
        if value is not None and not 0 < value < inf:
            raise InputError(f"{name} = {value:g} is not allowed. It must be a finite number above zero.")


def _require_stable(name: str, poisson: float, along: float, across: float) -> None:
    if not abs(poisson) < sqrt(along / across):
        raise InputError(
            f"{name} = {poisson:g} is an impossible Poisson ratio: with these moduli its size must be below "
            f"{sqrt(along / across):.3g}, or straining the material would release energy. "
            "Check the ratio, and the order of its indices."
        )


@dataclass(frozen=True)
class Limits:
    """The stresses in Pa, or the strains, at which a ply fails under one component alone. All are positive.

    `tension` and `compression` are along 1, 2 and 3, and `shear` is in 12, 13 and 23. For plane stress, the
    first two, two and one are enough.
    """

    tension: Sequence[float]
    compression: Sequence[float]
    shear: Sequence[float]

    def __post_init__(self) -> None:
        counts = len(self.tension), len(self.compression), len(self.shear)
        if counts not in ((2, 2, 1), (3, 3, 3)):
            raise InputError(
                f"tension, compression and shear have {counts[0]}, {counts[1]} and {counts[2]} values. "
                "Give 2, 2 and 1 for plane stress, or 3 of each."
            )
        for name in ("tension", "compression", "shear"):
            for value in getattr(self, name):
                require_positive(**{name: value})

    def bounds(self, components: int) -> tuple[Floats, Floats]:
        """The limit of each of three or six components, in its positive and in its negative sense."""
        if components not in (3, 6):
            raise InputError(f"a stress has 3 components in the ply's plane, or 6 in all, not {components}.")
        if components == 6 and len(self.shear) == 1:
            raise InputError("six components need the limits through the thickness. Give 3 of each kind.")
        normal, shear = (2, self.shear[:1]) if components == 3 else (3, self.shear[::-1])
        return np.array([*self.tension[:normal], *shear]), np.array([*self.compression[:normal], *shear])


@dataclass(frozen=True)
class Ply:
    """An orthotropic layer. Moduli are in Pa, and `nu12` is the contraction along 2 under a pull along 1.

    The five constants through the thickness are needed only for strains in three dimensions.
    """

    E1: float
    E2: float
    G12: float
    nu12: float
    E3: float | None = None
    G13: float | None = None
    G23: float | None = None
    nu13: float | None = None
    nu23: float | None = None
    density: float | None = None  # kg/m³
    strength: Limits | None = None
    ultimate_strain: Limits | None = None

    def __post_init__(self) -> None:
        require_positive(E1=self.E1, E2=self.E2, G12=self.G12, E3=self.E3, G13=self.G13, G23=self.G23)
        require_positive(density=self.density)
        _require_stable("nu12", self.nu12, self.E1, self.E2)
        missing = [name for name in ("E3", "G13", "G23", "nu13", "nu23") if getattr(self, name) is None]
        if 0 < len(missing) < 5:
            raise InputError(f"the constants through the thickness come together. Add {', '.join(missing)}.")
        if self.E3 is not None:
            _require_stable("nu13", self.nu13 or 0.0, self.E1, self.E3)
            _require_stable("nu23", self.nu23 or 0.0, self.E2, self.E3)
            if np.linalg.eigvalsh(self.compliance(6))[0] <= 0:
                raise InputError(
                    f"nu12 = {self.nu12:g}, nu13 = {self.nu13:g} and nu23 = {self.nu23:g} are impossible "
                    "Poisson ratios together: the ply would swell under pressure. Lower them."
                )

    def compliance(self, components: int = 3) -> Floats:
        """Strain per unit of stress, in the ply's plane or in all six components."""
        if components == 3:
            coupling = -self.nu12 / self.E1
            return np.array([[1 / self.E1, coupling, 0], [coupling, 1 / self.E2, 0], [0, 0, 1 / self.G12]])
        if self.E3 is None:
            raise InputError("strains in three dimensions need the ply's E3, G13, G23, nu13 and nu23.")
        moduli = np.array([self.E1, self.E2, self.E3, self.G23, self.G13, self.G12], dtype=float)
        upper = np.zeros((6, 6))
        upper[[0, 0, 1], [1, 2, 2]] = np.array([self.nu12, self.nu13, self.nu23]) / moduli[[0, 0, 1]]
        return np.diag(1 / moduli) - upper - upper.T


@dataclass(frozen=True)
class Constituent:
    """A fibre or a resin, in Pa and kg/m³. `E2`, across a fibre, is `E` unless it is given."""

    E: float
    G: float
    nu: float
    density: float
    E2: float | None = None

    def __post_init__(self) -> None:
        require_positive(E=self.E, G=self.G, density=self.density, E2=self.E2)
        if self.E2 is not None and self.E2 != self.E:
            _require_stable("nu", self.nu, self.E, self.E2)
        elif not -1 < self.nu < 0.5:
            raise InputError(
                f"nu = {self.nu:g} is an impossible Poisson ratio for an isotropic material. "
                "It must lie between -1 and 0.5."
            )


def halpin_tsai(fibre: Constituent, resin: Constituent, fibre_volume: float, reduction: float = 0.97) -> Ply:
    """A unidirectional ply (Uyttersprot et al., eq. 5 to 9).

    E1, ν12 and the density follow the rule of mixtures. E2 and G12 are M·(1 + ξηV)/(1 − ηV), with
    η = (F/M − 1)/(F/M + ξ), for the fibre's modulus F, the resin's M and the fibres' share V of the volume;
    ξ is 2 for E2 and 1 for G12. `reduction`, CUR96's φ, multiplies the three moduli.

    Parameters
    ----------
    fibre, resin : Constituent
        The two materials.
    fibre_volume : float
        V, between 0 and 1.
    reduction : float
        φ.

    Returns
    -------
    Ply
        Without strengths.

    Raises
    ------
    InputError
        If `fibre_volume` is out of range.

    Examples
    --------
    >>> glass = design.Constituent(E=73e9, G=30e9, nu=0.24, density=2570.0)
    >>> polyester = design.Constituent(E=3.5e9, G=1.3e9, nu=0.38, density=1200.0)
    >>> design.halpin_tsai(glass, polyester, fibre_volume=0.55).E2
    """
    if not 0 < fibre_volume < 1:
        raise InputError(f"fibre_volume = {fibre_volume:g} must lie between 0 and 1: write 0.55 for 55 %.")

    def mixed(of_fibre: float, of_resin: float) -> float:
        return fibre_volume * of_fibre + (1 - fibre_volume) * of_resin

    def reinforced(of_fibre: float, of_resin: float, shape: float) -> float:
        efficiency = (of_fibre / of_resin - 1) / (of_fibre / of_resin + shape)
        return of_resin * (1 + shape * efficiency * fibre_volume) / (1 - efficiency * fibre_volume)

    return Ply(
        E1=reduction * mixed(fibre.E, resin.E),
        E2=reduction * reinforced(fibre.E2 or fibre.E, resin.E, 2.0),
        G12=reduction * reinforced(fibre.G, resin.G, 1.0),
        nu12=mixed(fibre.nu, resin.nu),
        density=mixed(fibre.density, resin.density),
    )
