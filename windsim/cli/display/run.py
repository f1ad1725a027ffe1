"""The summaries of a run, a check and a list of modes."""

from __future__ import annotations

from rich.console import Console

from windsim.cli.display.layout import Figures, begin, cell, finish, line, rounded, scaled, size, table
from windsim.comfort.criteria import JRC_LIMITS, JRC_WORDS

_MOST_NODES, _MOST_POINTS, _FIRST_MODES = 4, 8, 6


def show_run(figures: Figures) -> None:
    screen = begin(figures)
    parts = f", each cut in {figures['substeps']}" if figures["substeps"] > 1 else ""
    since = f"; statistics from {figures['discard']:g} s" if figures["discard"] else ""
    line(
        screen,
        f"{figures['duration']:g} s in steps of {figures['time_step']:g} s{parts}, {figures['method']} "
        f"method{since}",
    )
    line(
        screen,
        f"First modes: {', '.join(f'{value:.3f}' for value in figures['frequency'][:_FIRST_MODES])} Hz",
    )
    _loads(screen, figures)
    _comfort(screen, figures["comfort"])
    _nodes(screen, figures["nodes"])
    _groups(screen, figures["groups"])
    _stress_points(screen, figures["stress_points"])
    _dampers(screen, figures["dampers"])
    finish(screen, figures)


def show_check(figures: Figures) -> None:
    screen = begin(figures)
    if "frequency" in figures:
        _structure(screen, figures, _FIRST_MODES)
    _loads(screen, figures)
    if "wind_points" in figures:
        band = f"turbulence up to {figures['max_frequency']:g} Hz" if figures["max_frequency"] else "steady"
        line(screen, f"Wind: {figures['wind_points']} points, {band}")
    parts = f", each cut in {figures['substeps']}" if figures.get("substeps", 1) > 1 else ""
    line(screen, f"Steps: {figures['steps']} of {figures['time_step']:g} s{parts}")
    line(
        screen,
        f"Expected: {size(figures['memory_bytes'])} of memory, a file of {size(figures['file_bytes'])}",
    )
    if "frequency" in figures and not figures["warnings"]:
        line(screen, "The step, the wind's band and the load points resolve every mode that responds.")
    line(screen, "The case is valid.")
    finish(screen, figures)


def show_modes(figures: Figures) -> None:
    screen = begin(figures)
    _structure(screen, figures, None)
    finish(screen, figures)


def _structure(screen: Console, figures: Figures, most: int | None) -> None:
    total = figures["total_mass"]
    weight = "imported modes" if total is None else f"{total / 1e3:.1f} t"
    line(screen, f"{figures['node_count']} nodes, {figures['element_count']} elements, {weight}")
    if "rayleigh_alpha" in figures:
        line(
            screen,
            f"Rayleigh damping: α = {figures['rayleigh_alpha']:.4g} 1/s, β = {figures['rayleigh_beta']:.4g} "
            "s",
        )
    keys = ("frequency", "modal_mass", "damping_ratio", "mode_character", "mode_symmetry")
    columns = zip(*(figures[key][:most] for key in keys), strict=True)
    rows = (
        [number, f"{frequency:.4f}", 1 / frequency, mass, scaled(ratio, 100), ", ".join(filter(None, words))]
        for number, (frequency, mass, ratio, *words) in enumerate(columns, 1)
    )
    headings = ["mode", "frequency (Hz)", "period (s)", "modal mass (kg)", "damping (%)", "motion"]
    crowded = any(entry.get("mass") for entry in figures.get("pedestrians", []))
    table(screen, "Modes, with the people's mass" if crowded else "Modes", headings, rows)
    if total and most is None:
        _effective_masses(screen, figures["effective_mass"], total)
    _dampers(screen, figures["dampers"])


def _effective_masses(screen: Console, masses: list[list[float]], total: float) -> None:
    labelled = [*enumerate(masses, 1), ("all", [sum(along) for along in zip(*masses, strict=True)])]
    rows = (
        [label, *(f"{100 * mass / total:.1f}" for mass in row)]
        for label, row in labelled
        if max(row) >= 0.001 * total
    )
    table(screen, "Effective mass in % of the whole, where it is 0.1 % or more", ["mode", *"xyz"], rows)


def _dampers(screen: Console, dampers: list[Figures]) -> None:
    def peak(at: Figures, name: str, scale: float) -> list[float | None]:
        return [scaled(max(at[f"{name}_max"], -at[f"{name}_min"]), scale)] if f"{name}_max" in at else []

    rows = (
        [
            number,
            at["type"],
            at["mass"],
            at["frequency"],
            scaled(at["damping_ratio"], 100),
            scaled(at["coefficient"], 1e-3),
            *peak(at, "stroke", 1e3),
            *peak(at, "force", 1e-3),
        ]
        for number, at in enumerate(dampers)
    )
    headings = ["damper", "type", "mass (kg)", "frequency (Hz)", "damping (%)", "dashpot (kN·s/m)"]
    headings += ["peak stroke (mm)", "peak force (kN)"] * any("stroke_max" in at for at in dampers)
    table(screen, "Dampers, which the listed modes leave out", headings, rows)


def _stress_points(screen: Console, points: Figures) -> None:
    worst = sorted(points, key=lambda name: -max(points[name]["max"], -points[name]["min"]))[:_MOST_POINTS]
    rows = (
        [name, *(scaled(points[name][key], 1e-6) for key in ("mean", "std", "min", "max"))] for name in worst
    )
    title = f"Stress in MPa, at the {len(worst)} most stressed of {len(points)} points"
    table(screen, title, ["point", "mean", "σ", "least", "greatest"], rows)


def _loads(screen: Console, figures: Figures) -> None:
    for text in figures.get("load_summaries", []):
        line(screen, text)


def _comfort(screen: Console, comfort: Figures) -> None:
    rows = (
        [
            direction,
            f"CL{at['class']}, {JRC_WORDS[at['class']]}",
            rounded(at["peak"]),
            rounded(at["rms"]),
            at["node"] if rounded(at["peak"]) else None,
            ", ".join(f"{limit:g}" for limit in JRC_LIMITS[direction]),
        ]
        for direction, at in comfort.items()
    )
    table(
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
                shaken = [rounded(at["acceleration_std"][axis]), rounded(peak)]
                rows.append([f"{label} {name}", *(scaled(value, 1e3) for value in moved), *shaken, *band])
    title = "Displacement u in mm, acceleration a in m/s²"
    title += f", at the liveliest {_MOST_NODES} of {len(nodes)} nodes" if len(nodes) > _MOST_NODES else ""
    headings = ["node", "mean u", "σ u", "least u", "most u", "σ a", "peak a", "band Hz", "band RMS"]
    table(screen, title, headings, rows)


def _groups(screen: Console, groups: Figures) -> None:
    def span(at: Figures, name: str, scale: float, axis: int | None = None) -> str | None:
        if f"{name}_min" not in at:
            return None
        ends = [at[f"{name}_{end}"] if axis is None else at[f"{name}_{end}"][axis] for end in ("min", "max")]
        return None if None in ends else " to ".join(cell(scaled(end, scale)) for end in ends)

    moved = (
        [
            name,
            *(span(at, "displacement", 1e3, axis) for axis in range(3)),
            span(at, "dead_load_displacement", 1e3, 2),
        ]
        for name, at in groups.items()
    )
    table(screen, "Displacement envelopes in mm", ["group", "x", "y", "z", "dead load, z"], moved)
    stressed = (
        [name, *(span(at, stress, 1e-6) for stress in ("stress", "dead_load_stress", "total_stress"))]
        for name, at in groups.items()
        if "stress_min" in at
    )
    table(screen, "Stress envelopes in MPa", ["group", "loads", "dead load", "together"], stressed)
