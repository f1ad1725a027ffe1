"""The summary of a wind field."""

from windsim.report.text.blocks import Blocks, Line, Summary, Table, scaled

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


def wind_summary(summary: Summary) -> Blocks:
    yield from field_statistics(summary)
    yield from quality(summary)


def field_statistics(summary: Summary, most: int = 10) -> Blocks:
    points = summary["points"]
    yield Line(
        f"{len(points)} points, {summary['samples']} samples over {summary['duration']:g} s, seed "
        f"{summary['seed']}",
    )
    shown = list(points)[:: -(-len(points) // most)]
    rows = (
        [label, at["point_coordinates"][2], at["wind_velocity_mean"][0], *at["wind_velocity_std"]]
        for label, at in ((label, points[label]) for label in shown)
        if "wind_velocity_mean" in at
    )
    title = "Wind in m/s" + (f", at {len(shown)} of the points" if len(shown) < len(points) else "")
    yield Table(title, ["point", "z (m)", "mean", "σu", "σv", "σw"], rows)


def quality(summary: Summary) -> Blocks:
    components = summary["components"]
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
    if summary["max_frequency"]:
        title = f"σ in m/s over all points, with gusts up to {summary['max_frequency']:g} Hz"
        note = (
            "Target is the whole spectrum's σ. Resolved is what the band and the duration can hold, on "
            "average over seeds. Realised is this record's, which strays from it by chance."
        )
        yield Table(title, ["", *columns], rows, note)
