"""Time-domain vibration of bridges and other slender structures under wind and pedestrians."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from windsim._version import VERSION as __version__
from windsim.errors import InputError, RunError, WindsimWarning

if TYPE_CHECKING:
    from windsim.case.loading import Case, load_case
    from windsim.report.html.writing import write_report
    from windsim.simulation.comfort_assessment.assessment import assess_comfort
    from windsim.simulation.design_table import design_values
    from windsim.simulation.export import export_modes
    from windsim.simulation.field import generate_wind
    from windsim.simulation.footbridge.assessment import assess_footbridge
    from windsim.simulation.preview import check, compute_modes
    from windsim.simulation.running import run
    from windsim.simulation.spectral import spectral
    from windsim.simulation.stability import stability
    from windsim.simulation.static import compute_static
    from windsim.study.running import run_study

__all__ = [
    "Case",
    "InputError",
    "RunError",
    "WindsimWarning",
    "__version__",
    "assess_comfort",
    "assess_footbridge",
    "check",
    "compute_modes",
    "compute_static",
    "design_values",
    "export_modes",
    "generate_wind",
    "load_case",
    "run",
    "run_study",
    "spectral",
    "stability",
    "write_report",
]

# Imported on first use, so that `windsim --help` loads neither NumPy nor SciPy.
_HOMES = {
    "Case": "case.loading",
    "load_case": "case.loading",
    "check": "simulation.preview",
    "compute_modes": "simulation.preview",
    "compute_static": "simulation.static",
    "design_values": "simulation.design_table",
    "export_modes": "simulation.export",
    "generate_wind": "simulation.field",
    "run": "simulation.running",
    "spectral": "simulation.spectral",
    "stability": "simulation.stability",
    "assess_footbridge": "simulation.footbridge.assessment",
    "assess_comfort": "simulation.comfort_assessment.assessment",
    "run_study": "study.running",
    "write_report": "report.html.writing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'windsim' has no attribute {name!r}")
    return getattr(import_module(f"windsim.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
