"""A web-core bridge: the section as drawn, and the lightest."""

from dataclasses import asdict, replace
from math import nan

import numpy as np

from windsim.comfort.criteria import jrc_class
from windsim.design.calculations.common import Scalars, Summary, check_rows, judged, ply_summary
from windsim.design.checks import governing
from windsim.design.factors import LEAST_SHARE, NORMAL_STRAIN, SHEAR_STRAIN
from windsim.design.laminates import Constants
from windsim.design.schema.materials import Shares
from windsim.design.schema.webcore import WebCoreFile
from windsim.design.sizing import Sizing, size_flanges, with_flanges
from windsim.design.webcore import PERSON_WEIGHT, Bridge, traffic_density
from windsim.errors import warn

_PARTS = ("flange", "web", "edge")
_STATED_WITHIN = 0.1
_CURVE_POINTS = 85


def calculate(settings: WebCoreFile) -> Summary:
    bridge, sized = settings.build(), lightest(settings)
    drawn = replace(bridge, stated={})
    warn_of_stated(bridge)
    outcome = judged(bridge.checks)
    if bridge.stated:
        outcome["verdict"] = (
            f"As stated: {outcome['verdict']} From the geometry: {judged(drawn.checks)['verdict']}"
        )
    return {
        **outcome,
        "comfort_class": jrc_class("vertical", bridge.acceleration(bridge.service.density)),
        **ply_summary(settings.ply),
        "laminates": {part: _laminate(getattr(bridge.materials, part)) for part in _PARTS},
        "section": _section(bridge),
        "geometry_section": _section(drawn),
        "geometry_checks": check_rows(drawn.checks),
        "factors": asdict(bridge.safety),
        "pressures": {"self_weight": bridge.dead_pressure, "crowd": bridge.actions.crowd},
        "moments": bridge.moments()._asdict(),
        "web_shears": bridge.shears()._asdict(),
        "web_compression": bridge.web_compression(),
        "traffic": [_traffic(bridge, f"TC{number}") for number in range(1, 6)],
        "sizing": _sizing(settings, sized),
        "assumptions": _assumptions(settings, bridge),
    }


def scalars(settings: WebCoreFile) -> Scalars:
    sized, drawn = lightest(settings), replace(settings.build(), stated={})
    bridge, density = sized.bridge, drawn.service.density
    found = {
        "least_flange_thickness": bridge.shape.flange_thickness,
        "mass_per_area": bridge.mass_per_area,
        "frequency": bridge.frequency(),
        "crowded_frequency": bridge.frequency(density),
        "acceleration": bridge.acceleration(density),
        "deflection": max(check.value for check in bridge.checks if check.name.startswith("deflection")),
    }
    return {
        "feasible": sized.feasible,
        "governing_check": sized.governing,
        "slenderness": bridge.span / bridge.shape.depth,
        "depth_to_span": bridge.shape.depth / bridge.span,
        **(found if sized.feasible else dict.fromkeys(found, nan)),
        "drawn_unity": governing(drawn.checks).unity,
    }


def lightest(settings: WebCoreFile) -> Sizing:
    return size_flanges(settings.build(), **settings.sizing.model_dump())


def why_infeasible(settings: WebCoreFile, sized: Sizing) -> str:
    bridge, worst = sized.bridge, governing(sized.bridge.checks)
    remedy = "raise the damping, " if worst.name == "acceleration" else ""
    return (
        f"No flange thickness from {1e3 * settings.sizing.thinnest:g} to {1e3 * settings.sizing.thickest:g} "
        f"mm carries a span of {bridge.span:g} m at a depth of {bridge.shape.depth:.3g} m: with the "
        f"thickest, the check of {worst.name} is at {worst.unity:.3g} times its allowance. Deepen the "
        f"section, {remedy}shorten the span or raise sizing.thickest."
    )


def warn_of_stated(bridge: Bridge) -> None:
    drawn = replace(bridge, stated={})
    for name, value in bridge.stated.items():
        own = getattr(drawn.section, name)
        if abs(value / own - 1) > _STATED_WITHIN:
            key = "flange_modulus" if name.endswith("modulus") else name
            warn(
                f"stated.{key} = {value:.5g} is {value / own:.2f} times the {own:.4g} that the geometry "
                "gives, and is used for the section as drawn. Take [stated] away unless it belongs to this "
                "section."
            )


def _laminate(constants: Constants) -> Summary:
    return constants._asdict() | {
        "strength_x": NORMAL_STRAIN * constants.Ex,
        "strength_y": NORMAL_STRAIN * constants.Ey,
        "strength_xy": SHEAR_STRAIN * constants.Gxy,
    }


def _section(bridge: Bridge) -> Summary:
    shape = bridge.shape
    return {
        **asdict(shape),
        "bottom_width": shape.bottom_width,
        "web_count": shape.web_count,
        **asdict(bridge.section),
        "mass_per_area": bridge.mass_per_area,
        "total_mass": bridge.mass * bridge.length,
    }


def _traffic(bridge: Bridge, name: str) -> Summary:
    density = traffic_density(name, bridge.length * bridge.shape.walkway)
    peak = bridge.acceleration(density)
    return {
        "traffic_class": name,
        "density": density,
        "frequency": bridge.frequency(density),
        "acceleration": peak,
        "comfort_class": jrc_class("vertical", peak),
    }


def _sizing(settings: WebCoreFile, sized: Sizing) -> Summary:
    bridge, limits = sized.bridge, settings.sizing
    thicknesses = np.linspace(limits.thinnest, limits.thickest, _CURVE_POINTS).tolist()
    trials = [with_flanges(bridge, thickness, limits.web_ratio).checks for thickness in thicknesses]
    unity = {checks[0].name: [check.unity for check in checks] for checks in zip(*trials, strict=True)}
    found = (
        f"Lightest section, from the geometry: flanges of {1e3 * bridge.shape.flange_thickness:.2f} mm, "
        f"webs of {1e3 * bridge.shape.web_thickness:.2f} mm, {bridge.mass_per_area:.0f} kg/m². Governing: "
        f"{sized.governing}."
    )
    return {
        "feasible": sized.feasible,
        "verdict": found if sized.feasible else why_infeasible(settings, sized),
        "governing_check": sized.governing,
        "least_flange_thickness": bridge.shape.flange_thickness if sized.feasible else None,
        "mass_per_area": bridge.mass_per_area if sized.feasible else None,
        "section": _section(bridge),
        "checks": check_rows(bridge.checks),
        "curves": {"flange_thickness": thicknesses, "unity": unity},
    }


def _assumptions(settings: WebCoreFile, bridge: Bridge) -> list[str]:
    shape, safety = bridge.shape, bridge.safety
    notes = [
        f"The top flange is {shape.width:g} m wide and the bottom one {shape.bottom_width:.3g} m, with "
        f"{shape.web_count} webs and two edge plates at {shape.edge_angle:g}° between them.",
        f"Stiffness is {safety.conversion.stiffness:.3g} times the new one. Frequencies "
        f"{'count' if bridge.service.shear_in_frequency else 'leave out'} shear deformation.",
        f"Accelerations are the JRC response spectra's for the first vertical mode, with CUR96's floor on ψ, "
        f"{PERSON_WEIGHT:g} N a person and the empty modal mass. TC1 is at most 0.1 persons/m².",
        "Buckling, joints, local bending of the top flange, creep deflection and other modes are not "
        "checked.",
    ]
    if sparse := [
        part for part in _PARTS[:2] if _least_share(getattr(settings.laminates, part)) < LEAST_SHARE
    ]:
        notes.append(
            "Strengths are CUR96's strain limits, although these ask for 12.5 % of the fibres in each of the "
            f"four main directions, and the {' and the '.join(sparse)} have less in one."
        )
    if settings.factors.guideline == "JRC" and not settings.factors.material:
        notes.append("The JRC's material factor is not checked against the report's text.")
    return notes


def _least_share(layup: Shares) -> float:
    directions, shares = np.array(layup.angles) % 180, np.array(layup.shares)
    return min(float(shares[directions == angle].sum()) for angle in (0, 45, 90, 135))
