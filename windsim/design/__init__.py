"""Footbridges of fibre-reinforced polymer: laminates, checks, the lightest section, and load distribution."""

from windsim.design.checking import check_design
from windsim.design.export import export_case
from windsim.design.failure import maximum_strain_ratio, maximum_stress_ratio, tsai_wu_ratio
from windsim.design.laminates import Laminate
from windsim.design.loading import Design, load_design
from windsim.design.plies import Constituent, Limits, Ply, halpin_tsai

__all__ = [
    "Constituent",
    "Design",
    "Laminate",
    "Limits",
    "Ply",
    "check_design",
    "export_case",
    "halpin_tsai",
    "load_design",
    "maximum_strain_ratio",
    "maximum_stress_ratio",
    "tsai_wu_ratio",
]
