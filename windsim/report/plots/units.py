"""The unit of a key that a study varies."""

from __future__ import annotations

import json
from typing import get_origin

import xarray as xr

from windsim.case.problems import tables_within
from windsim.case.schema.base import Settings, Unit
from windsim.case.schema.case import CaseSettings
from windsim.design.loading import FILES
from windsim.study.layout import dimension_name


def with_grid_units(study: xr.Dataset) -> xr.Dataset:
    """A key whose unit is uncertain gets none."""
    settings, labelled = json.loads(study.attrs["study"]), {}
    kinds = [CaseSettings] if "case" in study.attrs else list(FILES.values()) * ("design" in settings)
    for key in settings.get("grid", {}):
        units = [unit for kind in kinds for unit in _units(kind, key.split("."))]
        if len(set(units)) == 1 and (name := dimension_name(key)) in study.coords:
            labelled[name] = study[name].assign_attrs(units=units[0])
    return study.assign_coords(labelled)


def _units(kind: type[Settings], path: list[str]) -> list[str]:
    field = kind.model_fields.get(path[0]) if path else None
    if field is None:
        return []
    inner = [part for part in path[1 + (get_origin(field.annotation) is dict) :] if not part.isdigit()]
    if not inner:
        return [str(each) for each in field.metadata if isinstance(each, Unit)]
    return [unit for table in tables_within(field.annotation) for unit in _units(table, inner)]
