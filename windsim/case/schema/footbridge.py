"""[footbridge]."""

from windsim.case.schema.base import Settings


class Footbridge(Settings):
    pass
