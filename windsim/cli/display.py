"""The summaries that the commands print, from the same dictionaries as their JSON."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from rich import box
from rich.console import Console
from rich.table import Table

from windsim.cli.terminal import console
from windsim.comfort.criteria import JRC_LIMITS, JRC_WORDS

Figures: TypeAlias = dict[str, Any]
_MOST_NODES, _MOST_POINTS, _FIRST_MODES = 4, 10, 6


def show_run(figures: Figures) -> None:
    screen = _begin(figures)
    parts = f", each cut in {figures['substeps']}" if figures["substeps"] > 1 else ""
    since = f"; statistics from {figures['discard']:g} s" if figures["discard"] else ""
    _line(
        screen,
        f"{figures['duration']:g} s in steps of {figures['time_step']:g} s{parts}, {figures['method']} method{since}",
    )
    _line(
        screen,
        f"First modes: {', '.join(f'{value:.3f}' for value in figures['frequency'][:_FIRST_MODES])} Hz",
    )
    _loads(screen, figures)
    _comfort(screen, figures["comfort"])
    _nodes(screen, figures["nodes"])
    _groups(screen, figures["groups"])
    _end(screen, figures)


def show_check(figures: Figures) -> None:
    screen = _begin(figures)
    if "frequency" in figures:
        _structure(screen, figures, _FIRST_MODES)
    _loads(screen, figures)
    if "wind_points" in figures:
        band = f"turbulence up to {figures['max_frequency']:g} Hz" if figures["max_frequency"] else "steady"
        _line(screen, f"Wind: {figures['wind_points']} points, {band}")
    parts = f", each cut in {figures['substeps']}" if figures.get("substeps", 1) > 1 else ""
    _line(screen, f"Steps: {figures['steps']} of {figures['time_step']:g} s{parts}")
    _line(
        screen,
        f"Expected: {_size(figures['memory_bytes'])} of memory, a file of {_size(figures['file_bytes'])}",
    )
    if "frequency" in figures and not figures["warnings"]:
        _line(screen, "The step, the wind's band and the load points resolve every mode that responds.")
    _line(screen, "The case is valid.")
    _end(screen, figures)


def show_modes(figures: Figures) -> None:
    screen = _begin(figures)
    _structure(screen, figures, None)
    _end(screen, figures)


def show_wind(figures: Figures) -> None:
    screen, points = _begin(figures), figures["points"]
    _line(
        screen,
        f"{len(points)} points, {figures['samples']} samples over {figures['duration']:g} s, seed {figures['seed']}",
    )
    shown = list(points)[:: -(-len(points) // _MOST_POINTS)]
    rows = (
        [label, at["point_coordinates"][2], at["wind_velocity_mean"][0], *at["wind_velocity_std"]]
        for label, at in ((label, points[label]) for label in shown)
    )
    title = "Wind in m/s" + (f", at {len(shown)} of the points" if len(shown) < len(points) else "")
    _table(screen, title, ["point", "z (m)", "mean", "σu", "σv", "σw"], rows)
    _end(screen, figures)


def _structure(screen: Console, figures: Figures, most: int | None) -> None:
    _line(
        screen,
        f"{figures['node_count']} nodes, {figures['element_count']} elements, {figures['total_mass'] / 1e3:.1f} t",
    )
    if "rayleigh_alpha" in figures:
        _line(
            screen,
            f"Rayleigh damping: α = {figures['rayleigh_alpha']:.4g} 1/s, β = {figures['rayleigh_beta']:.4g} s",
        )
    columns = zip(
        *(figures[key][:most] for key in ("frequency", "modal_mass", "damping_ratio", "mode_character")),
        strict=True,
    )
    rows = (
        [number, f"{frequency:.4f}", 1 / frequency, mass, _scaled(ratio, 100), character]
        for number, (frequency, mass, ratio, character) in enumerate(columns, 1)
    )
    headings = ["mode", "frequency (Hz)", "period (s)", "modal mass (kg)", "damping (%)", "motion"]
    crowded = any(entry["mass"] for entry in figures.get("pedestrians", []))
    _table(screen, "Modes, with the people's mass" if crowded else "Modes", headings, rows)


def _loads(screen: Console, figures: Figures) -> None:
    for entry in figures.get("aerodynamics", []):
        if entry["angle_min"] is not None:
            _line(
                screen,
                f"Wind on {entry['group']}: angles of attack from {entry['angle_min']:.1f}° to "
                f"{entry['angle_max']:.1f}°, {100 * entry['outside_table']:.2g} % of them beyond the table",
            )
    for entry in figures.get("vortex", []):
        _line(
            screen,
            f"Vortices on {entry['group']}: {entry['frequency']:.3f} Hz, critical speed "
            f"{entry['critical_speed']:.2f} m/s, pressure {entry['pressure']:.1f} Pa",
        )
    for entry in figures.get("pedestrians", []):
        _line(
            screen,
            f"Pedestrians on {entry['group']}: {entry['count']:.0f} people, {entry['direction']} at "
            f"{entry['frequency']:.3f} Hz, n′ = {entry['equivalent_density']:.3g} /m², "
            f"ψ = {entry['reduction_factor']:.2f}, their mass {'counted' if entry['mass'] else 'left out'}",
        )


def _comfort(screen: Console, comfort: Figures) -> None:
    rows = (
        [
            direction,
            f"CL{at['class']}, {JRC_WORDS[at['class']]}",
            _rounded(at["peak"]),
            _rounded(at["rms"]),
            at["node"] if _rounded(at["peak"]) else None,
            ", ".join(f"{limit:g}" for limit in JRC_LIMITS[direction]),
        ]
        for direction, at in comfort.items()
    )
    _table(
        screen,
        "Comfort (JRC), in m/s²",
        ["direction", "class", "peak", "RMS", "node", "classes end at"],
        rows,
    )


def _nodes(screen: Console, nodes: Figures) -> None:
    liveliest = sorted(nodes, key=lambda label: -max(nodes[label]["acceleration_std"]))[:_MOST_NODES]
    largest = max(max(*at["displacement_max"], -min(at["displacement_min"])) for at in nodes.values())
    rows = []
    for label in sorted(liveliest, key=int):
        at = nodes[label]
        for axis, name in enumerate("xyz"):
            moved = [at[f"displacement_{statistic}"][axis] for statistic in ("mean", "std", "min", "max")]
            if max(map(abs, moved)) > 1e-9 * largest:
                peak = max(at["acceleration_max"][axis], -at["acceleration_min"][axis])
                band = [at[key][0][axis] if key in at else None for key in ("band_frequency", "band_rms")]
                shaken = [_rounded(at["acceleration_std"][axis]), _rounded(peak)]
                rows.append([f"{label} {name}", *(_scaled(value, 1e3) for value in moved), *shaken, *band])
    title = "Displacement u in mm, acceleration a in m/s²"
    title += f", at the liveliest {_MOST_NODES} of {len(nodes)} nodes" if len(nodes) > _MOST_NODES else ""
    headings = ["node", "mean u", "σ u", "least u", "most u", "σ a", "peak a", "band Hz", "band RMS"]
    _table(screen, title, headings, rows)


def _groups(screen: Console, groups: Figures) -> None:
    def span(at: Figures, name: str, scale: float, axis: int | None = None) -> str | None:
        ends = [at[f"{name}_{end}"] if axis is None else at[f"{name}_{end}"][axis] for end in ("min", "max")]
        return None if None in ends else " to ".join(_text(_scaled(end, scale)) for end in ends)

    moved = (
        [
            name,
            *(span(at, "displacement", 1e3, axis) for axis in range(3)),
            span(at, "dead_load_displacement", 1e3, 2),
        ]
        for name, at in groups.items()
    )
    _table(screen, "Displacement envelopes in mm", ["group", "x", "y", "z", "dead load, z"], moved)
    stressed = (
        [name, *(span(at, stress, 1e-6) for stress in ("stress", "dead_load_stress", "total_stress"))]
        for name, at in groups.items()
    )
    _table(screen, "Stress envelopes in MPa", ["group", "loads", "dead load", "together"], stressed)


def _begin(figures: Figures) -> Console:
    screen = console()
    if figures["title"]:
        screen.print(figures["title"], style="bold", soft_wrap=True)
    return screen


def _end(screen: Console, figures: Figures) -> None:
    if count := len(figures["warnings"]):
        screen.print(f"{count} warning{'s' * (count > 1)}: see above.", style="yellow")
    if figures.get("files"):
        _line(screen, f"Wrote {', '.join(figures['files'])}")


def _line(screen: Console, text: str) -> None:
    screen.print(text, soft_wrap=True)


def _table(screen: Console, title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(_text, row))
    if table.row_count:
        screen.print(f"\n{title}", style="bold", soft_wrap=True)
        screen.print(table)


def _rounded(value: float) -> float:
    """Without what only rounding made."""
    return round(value, 9) + 0.0


def _scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else _rounded(value * scale)


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"
    return "-" if value is None else str(value)


def _size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.{int(count < 1e7)}f} MB"
