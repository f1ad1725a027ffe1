"""[stability] and [spectral]."""

from windsim.case.schema.base import Settings


class Stability(Settings):
    pass


class Spectral(Settings):
    pass
