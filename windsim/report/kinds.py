"""Which command made a result, and the sheets that `--plots` saves for it."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import xarray as xr

from windsim.report.plots.aeroelasticity import density_sheets, stability_sheets
from windsim.report.plots.coefficients import coefficient_sheets
from windsim.report.plots.comfort import class_sheets, comfort_sheets
from windsim.report.plots.design import design_sheets
from windsim.report.plots.envelopes import envelope_sheets
from windsim.report.plots.footbridge import footbridge_sheets
from windsim.report.plots.members import member_sheets
from windsim.report.plots.response import history_sheets, reaction_sheets, spectrum_sheets, wind_sheets
from windsim.report.plots.sheets import Sheet
from windsim.report.plots.structure import mode_sheets
from windsim.report.plots.study import study_sheets
from windsim.report.plots.wind_quality import quality_sheets
from windsim.report.text.blocks import Figures

# The first kind that has one of its attributes, variables or dimensions in a result is the result's.
_MARKS = {
    "study": {"study"},
    "comfort": {"record_status"},
    "static": {"load_case"},
    "stability": {"searched_speed", "flutter_speed"},
    "spectral": {"peak_duration", "displacement_spectrum"},
    "run": {"solver_step", "node"},
    "modes": {"mode"},
    "wind": {"point"},
}

_SHEETS: dict[str | None, tuple[Callable[[xr.Dataset], Iterator[Sheet]], ...]] = {
    "study": (study_sheets,),
    "comfort": (comfort_sheets,),
    "stability": (stability_sheets,),
    "spectral": (density_sheets, envelope_sheets, member_sheets),
    "run": (
        history_sheets,
        spectrum_sheets,
        mode_sheets,
        wind_sheets,
        coefficient_sheets,
        envelope_sheets,
        member_sheets,
        reaction_sheets,
        class_sheets,
    ),
    "modes": (mode_sheets,),
    "wind": (wind_sheets, quality_sheets),
}


def kind_of(result: xr.Dataset) -> str | None:
    names = {*result.attrs, *result.variables, *result.dims}
    return next((kind for kind, marks in _MARKS.items() if marks & names), None)


def sheets_of(result: xr.Dataset | Figures) -> Iterator[Sheet]:
    """Every sheet that a result, a footbridge assessment or a design's figures have the data for."""
    if isinstance(result, dict):
        yield from (footbridge_sheets if "situations" in result else design_sheets)(result)
        return
    for sheets in _SHEETS.get(kind_of(result), ()):
        yield from sheets(result)
