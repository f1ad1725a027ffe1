"""The summary of a wind field."""

from __future__ import annotations

from rich.console import Console

from windsim.cli.display.layout import Figures, begin, finish, line, scaled, table

_MOST_POINTS = 10
_QUALITY = {
    "target": "sigma_target",
    "resolved": "sigma_resolved",
    "realised": "sigma_realised",
    "resolved (%)": "resolved_share",
    "rescaled by": "rescaling",
    "order": "order",
    "spectrum misfit (%)": "spectrum_misfit",
    "coherence misfit": "coherence_misfit",
}


def show_wind(figures: Figures) -> None:
    screen, points = begin(figures), figures["points"]
    line(
        screen,
        f"{len(points)} points, {figures['samples']} samples over {figures['duration']:g} s, seed "
        f"{figures['seed']}",
    )
    shown = list(points)[:: -(-len(points) // _MOST_POINTS)]
    rows = (
        [label, at["point_coordinates"][2], at["wind_velocity_mean"][0], *at["wind_velocity_std"]]
        for label, at in ((label, points[label]) for label in shown)
    )
    title = "Wind in m/s" + (f", at {len(shown)} of the points" if len(shown) < len(points) else "")
    table(screen, title, ["point", "z (m)", "mean", "σu", "σv", "σw"], rows)
    show_quality(screen, figures)
    finish(screen, figures)


def show_quality(screen: Console, figures: Figures) -> None:
    components = figures["components"]
    columns = {
        heading: key
        for heading, key in _QUALITY.items()
        if any(values.get(key) is not None for values in components.values())
    }
    rows = (
        [
            name,
            *(
                scaled(values[key], 100) if "%" in heading else values[key]
                for heading, key in columns.items()
            ),
        ]
        for name, values in components.items()
    )
    if figures["max_frequency"]:
        title = f"σ in m/s over all points, with gusts up to {figures['max_frequency']:g} Hz"
        table(screen, title, ["", *columns], rows)
