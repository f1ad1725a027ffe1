"""The summaries of `windsim stability` and `windsim spectral`."""

from __future__ import annotations

from windsim.report.text.blocks import (
    Blocks,
    Figures,
    Line,
    Table,
    rounded,
    scaled,
)
from windsim.report.text.design_values import governing_members, reaction_ranges
from windsim.report.text.run import TURNING_DAMPERS, comfort_classes


def stability_summary(figures: Figures) -> Blocks:
    count = len(figures["frequency"])
    yield Line(f"{count} mode{'s' * (count > 1)}, up to {figures['frequency'][-1]:.3g} Hz")
    yield from flutter(figures)
    yield from galloping_conditions(figures)
    yield from vortices(figures)


def galloping_conditions(figures: Figures) -> Blocks:
    rows = (
        [section["group"], kind, at["condition"], at["angle"], _verdict(at), at["onset_speed"], at["mode"]]
        for section in figures["galloping"]
        for kind, at in ((kind, section[kind]) for kind in ("flexural", "torsional"))
    )
    headings = ["group", "galloping", "condition", "at (°)", "negative", "onset (m/s)", "mode"]
    note = "The condition is dCL/dα + CD, or rotation_arm·dCm/dα. A section can gallop where it is negative."
    yield Table("Den Hartog's conditions, at the worst angle", headings, rows, note)


def _verdict(galloping: Figures) -> str:
    angles = galloping["unstable_angles"]
    return f"within {angles[0]:g}° to {angles[-1]:g}°" if angles else "nowhere"


def flutter(figures: Figures) -> Blocks:
    if figures["searched_speed"] is None:
        yield Line("Flutter, galloping and divergence are not judged: the case has no [[aerodynamics]].")
        return

    def speed(name: str) -> str:
        found = figures[name] is not None
        return f"{figures[name]:.4g} m/s" if found else f"none up to {figures['searched_speed']:.4g} m/s"

    which = ""
    if figures["flutter_speed"] is not None:
        which = " at {flutter_frequency:.3g} Hz, {flutter_kind} of mode {flutter_mode}".format_map(figures)
    yield Line(f"Flutter or galloping: {speed('flutter_speed')}{which}")
    if "flutter_speed_fitted" in figures:
        error = max(section["derivative_error"] or 0.0 for section in figures["galloping"])
        yield Line(
            f"  In a run, with derivatives fitted within {100 * error:.2g} %: "
            f"{speed('flutter_speed_fitted')}",
        )
    yield Line(f"Static divergence: {speed('divergence_speed')}")


def vortices(figures: Figures) -> Blocks:
    names = ("group", "mode", "frequency", "critical_speed", "wind_speed", "scruton")
    rows = (
        [
            *(at[name] for name in names),
            f"{at['reynolds']:.2g}",
            *(
                scaled(at[f"amplitude_approach_{number}"], scale)
                for scale in (1e3, 1 / at["diameter"])
                for number in "12"
            ),
        ]
        for at in figures["vortex"]
    )
    headings = [
        "group",
        "mode",
        "Hz",
        "critical (m/s)",
        "wind.speed",
        "Sc",
        "Re",
        "y1 (mm)",
        "y2 (mm)",
        "y1/b",
        "y2/b",
    ]
    yield Table(
        "Vortex resonance, with amplitudes by approaches 1 and 2 of EN 1991-1-4 Annex E",
        headings,
        rows,
        "Sc and Re are the Scruton and Reynolds numbers, y1 and y2 the amplitudes, and b the diameter.",
    )


def spectral_summary(figures: Figures) -> Blocks:
    yield from spectral_scope(figures)
    yield from comfort_classes(figures)
    yield from expected_motion(figures)
    yield from expected_forces(figures)
    yield from governing_members(figures)
    yield from reaction_ranges(figures)


def spectral_scope(figures: Figures) -> Blocks:
    band = (
        "Turbulence from {:.3g} to {:.3g} Hz".format(*figures["band"]) if figures["band"] else "No turbulence"
    )
    yield Line(f"{band}, {len(figures['frequency'])} modes; peaks expected in {figures['peak_duration']:g} s")
    for text in figures["load_summaries"]:
        yield Line(text)


def expected_forces(figures: Figures) -> Blocks:
    stresses = [
        [name, at["stress_min"], at["stress_max"]]
        for name, at in figures["groups"].items()
        if "stress_min" in at
    ]
    stresses += [[name, at["min"], at["max"]] for name, at in figures["stress_points"].items()]
    rows = ([name, scaled(least, 1e-6), scaled(most, 1e-6)] for name, least, most in stresses)
    yield Table("Expected stress in MPa, without the dead load", ["where", "least", "most"], rows)
    rows = (
        [name, at["stroke_std"], at["stroke_min"], at["stroke_max"], at["force_max"]]
        for name, at in figures["dampers"].items()
    )
    yield Table(
        "Dampers, in m and N",
        ["damper", "σ stroke", "least stroke", "most stroke", "peak force"],
        rows,
        TURNING_DAMPERS,
    )


def expected_motion(figures: Figures, most: int = 4) -> Blocks:
    nodes = figures["nodes"]
    liveliest = sorted(nodes, key=lambda label: -max(nodes[label]["acceleration_std"]))[:most]
    some = f", at the liveliest {most} of {len(nodes)} nodes" if len(nodes) > most else ""
    for name, title, headings in (
        (
            "displacement",
            "Displacement u in mm, acceleration a in m/s²",
            ["mean u", "σ u", "least u", "most u", "σ a", "peak a"],
        ),
        ("rotation", "Rotation in mrad", ["mean", "σ", "least", "most"]),
    ):
        rows = []
        for label in sorted(liveliest, key=int):
            for axis, letter in enumerate("xyz"):
                at = {key: values[axis] for key, values in nodes[label].items()}
                moved = [scaled(at[f"{name}_{suffix}"], 1e3) for suffix in ("mean", "std", "min", "max")]
                shaken = [rounded(at["acceleration_std"]), rounded(at["acceleration_max"])]
                if any(value and abs(value) > 1e-6 for value in moved):
                    rows.append([f"{label} {letter}", *[*moved, *shaken][: len(headings)]])
        yield Table(
            title + some,
            ["node", *headings],
            rows,
            "σ is the standard deviation; extremes are expected ones.",
        )
