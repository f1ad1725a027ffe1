"""Conversion and material factors: a design value is η·X/γM.

CUR96's are those of Uyttersprot et al., Tables 2 and 3, and the JRC's conversion factors those of Dahlén and
Harnborg, section 2.5.1. The JRC's material factors are not checked against the report's text.
"""

from dataclasses import dataclass

MATERIAL_FACTORS = {
    "CUR96": {"strength": (1.35, 1.20), "local_stability": (1.15, 1.40), "global_stability": (1.15, 1.35)},
    "JRC": {"strength": (1.35, 1.35), "local_stability": (1.35, 1.50), "global_stability": (1.35, 1.35)},
}
"""γM1 and γM2, for a post-cured laminate whose constants come from theory and scatter by at most 10 %."""

CONVERSION_FACTORS = {
    "CUR96": {"temperature": 0.9, "moisture": 0.9, "fatigue": 1.0, "creep": 0.7},
    "JRC": {"temperature": 0.9, "moisture": 0.9, "fatigue": 0.9},
}
"""For a footbridge outdoors. The JRC's creep factor runs from 0.25 to 1 with the load's duration."""

NORMAL_STRAIN, SHEAR_STRAIN = 0.012, 0.016
"""The strains at which CUR96 takes a glass laminate to fail."""

LEAST_SHARE = 0.125
"""The share of the fibres that those strains ask for, in each of the four main directions."""


@dataclass(frozen=True)
class Conversion:
    temperature: float
    moisture: float
    fatigue: float

    @property
    def strength(self) -> float:
        """η for strength under a short load. A permanent one takes the creep factor too."""
        return self.temperature * self.moisture

    @property
    def stiffness(self) -> float:
        """η for vibration, and for deflection under a short load."""
        return self.temperature * self.moisture * self.fatigue
