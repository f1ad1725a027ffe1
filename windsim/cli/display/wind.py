"""The summary of a wind field."""

from __future__ import annotations

from windsim.cli.display.layout import Figures, begin, finish, line, table

_MOST_POINTS = 10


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
    finish(screen, figures)
