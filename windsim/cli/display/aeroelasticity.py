"""The summaries of `windsim stability` and `windsim spectral`."""

from __future__ import annotations

from pathlib import Path

import xarray as xr
from rich.console import Console

from windsim.cli.display.layout import Figures, begin, finish, line, rounded, scaled, table
from windsim.errors import RunError

_MOST_NODES = 4


def save_files(result: xr.Dataset, output: Path | None, plots: Path | None) -> Figures:
    """Save the plots, and list all that was written."""
    written = [output] if output else []
    if plots:
        from windsim.report.aeroelasticity import save_sheets

        try:
            plots.mkdir(parents=True, exist_ok=True)
            written += save_sheets(result, plots)
        except OSError as error:
            raise RunError(f"The plots cannot be saved in {plots}: {error.strerror}.") from None
    return {"files": [str(path) for path in written]}


def show_stability(figures: Figures) -> None:
    screen = begin(figures)
    count = len(figures["frequency"])
    line(screen, f"{count} mode{'s' * (count > 1)}, up to {figures['frequency'][-1]:.3g} Hz")
    if figures["searched_speed"] is None:
        line(screen, "Flutter, galloping and divergence are not judged: the case has no [[aerodynamics]].")
    else:
        _flutter(screen, figures)
    rows = (
        [section["group"], kind, at["condition"], at["angle"], _verdict(at), at["onset_speed"], at["mode"]]
        for section in figures["galloping"]
        for kind, at in ((kind, section[kind]) for kind in ("flexural", "torsional"))
    )
    headings = ["group", "galloping", "condition", "at (°)", "negative", "onset (m/s)", "mode"]
    table(screen, "Den Hartog's conditions, at the worst angle", headings, rows)
    _vortices(screen, figures["vortex"])
    finish(screen, figures)


def _verdict(galloping: Figures) -> str:
    angles = galloping["unstable_angles"]
    return f"within {angles[0]:g}° to {angles[-1]:g}°" if angles else "nowhere"


def _flutter(screen: Console, figures: Figures) -> None:
    def speed(name: str) -> str:
        found = figures[name] is not None
        return f"{figures[name]:.4g} m/s" if found else f"none up to {figures['searched_speed']:.4g} m/s"

    which = ""
    if figures["flutter_speed"] is not None:
        which = " at {flutter_frequency:.3g} Hz, {flutter_kind} of mode {flutter_mode}".format_map(figures)
    line(screen, f"Flutter or galloping: {speed('flutter_speed')}{which}")
    if "flutter_speed_fitted" in figures:
        error = max(section["derivative_error"] or 0.0 for section in figures["galloping"])
        line(
            screen,
            f"  In a run, with derivatives fitted within {100 * error:.2g} %: "
            f"{speed('flutter_speed_fitted')}",
        )
    line(screen, f"Static divergence: {speed('divergence_speed')}")


def _vortices(screen: Console, resonances: list[Figures]) -> None:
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
        for at in resonances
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
    table(
        screen,
        "Vortex resonance, with amplitudes by approaches 1 and 2 of EN 1991-1-4 Annex E",
        headings,
        rows,
    )


def show_spectral(figures: Figures) -> None:
    screen = begin(figures)
    band = (
        "Turbulence from {:.3g} to {:.3g} Hz".format(*figures["band"]) if figures["band"] else "No turbulence"
    )
    line(
        screen, f"{band}, {len(figures['frequency'])} modes; peaks expected in {figures['peak_duration']:g} s"
    )
    for text in figures["load_summaries"]:
        line(screen, text)
    _nodes(screen, figures["nodes"])
    stresses = [
        [name, at["stress_min"], at["stress_max"]]
        for name, at in figures["groups"].items()
        if "stress_min" in at
    ]
    stresses += [[name, at["min"], at["max"]] for name, at in figures["stress_points"].items()]
    rows = ([name, scaled(least, 1e-6), scaled(most, 1e-6)] for name, least, most in stresses)
    table(screen, "Expected stress in MPa, without the dead load", ["where", "least", "most"], rows)
    rows = (
        [name, at["stroke_std"], at["stroke_min"], at["stroke_max"], at["force_max"]]
        for name, at in figures["dampers"].items()
    )
    table(
        screen,
        "Dampers, in m and N",
        ["damper", "σ stroke", "least stroke", "most stroke", "peak force"],
        rows,
    )
    finish(screen, figures)


def _nodes(screen: Console, nodes: Figures) -> None:
    liveliest = sorted(nodes, key=lambda label: -max(nodes[label]["acceleration_std"]))[:_MOST_NODES]
    some = f", at the liveliest {_MOST_NODES} of {len(nodes)} nodes" if len(nodes) > _MOST_NODES else ""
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
        table(screen, title + some, ["node", *headings], rows)
