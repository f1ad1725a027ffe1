"""Cross-section properties."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats


@dataclass(frozen=True, eq=False)
class Sections:
    """One value for each element. `Wy` and `Wz` are NaN where they are not known."""

    E: Floats
    G: Floats
    A: Floats
    Iy: Floats
    Iz: Floats
    J: Floats
    mass: Floats
    torsional_inertia: Floats
    Wy: Floats
    Wz: Floats

    def compliance(self) -> Floats:
        """(element, 6): strain per unit of N, Vy, Vz, T, My and Mz."""
        rigid = np.zeros_like(self.A)
        E, G = self.E, self.G
        return np.stack(
            [1 / (E * self.A), rigid, rigid, 1 / (G * self.J), 1 / (E * self.Iy), 1 / (E * self.Iz)], 1
        )

    def inertia(self) -> Floats:
        """(element, 6): inertia per metre against each local translation and rotation."""
        none = np.zeros_like(self.A)
        return np.stack([self.mass, self.mass, self.mass, self.torsional_inertia, none, none], 1)
