"""Writes the tables of docs/arch-footbridge.md, from runs of the shipped cases."""

import warnings
from pathlib import Path

import numpy as np
import xarray as xr

import windsim

PAGE = Path(__file__).with_name("arch-footbridge.md")
CASES = Path(__file__).parent.parent / "cases" / "arch_footbridge"
MARK = "<!-- make_arch_tables.py writes all that follows: run `make docs`. -->\n"
PARTS = {
    "Arch": ["arch"],
    "Hangers": ["hangers"],
    "End hangers": ["end_hangers"],
    "Cross-beams": ["cross_beams"],
    "Decks": ["windward_deck", "leeward_deck"],
}

# The paper's figures: Hz, mm and MPa.
FREQUENCIES = [0.358, 0.527, 0.709, 0.86, 1.13, 1.21, 1.49, 1.71, 2.02, 2.13]
OUR_MODES = [1, 2, 3, 4, 6, 5, 7, 8, 9, 10]
TABLE_3 = {"Decks": ("-2 to 31", "-26 to 22", -185), "Arch": ("-16 to 46", "-7 to 5", -130)}
TABLE_4 = {
    "Arch": ("-16.3 to -4.9", "-82.4 to -59.0"),
    "Hangers": ("5.5 to 16.6", "69.6 to 250"),
    "End hangers": ("", ""),
    "Cross-beams": ("-51.5 to 48.7", "-200 to 150"),
    "Decks": ("-3.5 to 3.2", "-11.9 to 3.5"),
}
TABLE_5 = {3: (0.709, 7.17, 31.615), 5: (1.130, 11.414, 80.122)}
TABLE_6 = {
    3: {"Decks": ("-1 to 4", "-2.5 to 2.5"), "Arch": ("-2 to 5", "-1 to 1")},
    5: {"Decks": ("-1 to 8", "-7 to 6"), "Arch": ("-3 to 12", "-2 to 2")},
}
TABLE_7 = {
    "Arch": ("-1.6 to -0.4", "-4.4 to -1.3"),
    "Hangers": ("-15.4 to 14.9", "1.7 to 36.0"),
    "End hangers": ("", ""),
    "Cross-beams": ("-5.5 to 4.0", "-14.2 to 11.8"),
    "Decks": ("-0.39 to 0.33", "-0.94 to 0.85"),
}


def span(result: xr.Dataset, name: str, part: str, axis: str | None = None) -> str:
    place = {"group": PARTS[part]} | ({"axis": axis} if axis else {})
    least, greatest = (
        result[f"group_{name}_min"].sel(place).min(),
        result[f"group_{name}_max"].sel(place).max(),
    )
    return " to ".join(
        f"{round(float(end) * (1e3 if axis else 1e-6), 2) + 0.0:.3g}" for end in (least, greatest)
    )


def table(title: str, headings: list[str], rows: list[list[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return f"\n### {title}\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def beside(*names: str) -> list[str]:
    return [f"{name}, {whose}" for name in names for whose in ("paper", "ours")]


def tables() -> str:
    wind, third, fifth = (
        windsim.run(windsim.load_case(CASES / f"{name}.toml"))
        for name in ("case", "vortex_antisymmetric", "vortex_symmetric")
    )
    vortex, ours = {3: third, 5: fifth}, wind["frequency"].sel(mode=OUR_MODES).values
    modes = [
        [number, paper, f"{own:.3f}", f"{100 * (own / paper - 1):+.1f} %", mode]
        for number, paper, own, mode in zip(np.arange(1, 11), FREQUENCIES, ours, OUR_MODES, strict=True)
    ]
    damping = [
        ["α, 1/s", 0.025585, f"{float(wind['rayleigh_alpha']):.6f}"],
        ["β, s", 0.003435, f"{float(wind['rayleigh_beta']):.6f}"],
    ]
    moved = [
        [
            part,
            y,
            span(wind, "displacement", part, "y"),
            z,
            span(wind, "displacement", part, "z"),
            sag,
            span(wind, "dead_load_displacement", part, "z").split()[0],
        ]
        for part, (y, z, sag) in TABLE_3.items()
    ]
    stressed = [
        [part, own, span(wind, "stress", part), dead, span(wind, "dead_load_stress", part)]
        for part, (own, dead) in TABLE_4.items()
    ]
    names = ("vortex_frequency", "vortex_critical_speed", "vortex_pressure")
    speeds = [
        [
            mode,
            *(
                cell
                for paper, name in zip(row, names, strict=True)
                for cell in (paper, f"{vortex[mode][name].item():.4g}")
            ),
        ]
        for mode, row in TABLE_5.items()
    ]
    shaken = [
        [
            mode,
            part,
            y,
            span(vortex[mode], "displacement", part, "y"),
            z,
            span(vortex[mode], "displacement", part, "z"),
        ]
        for mode, parts in TABLE_6.items()
        for part, (y, z) in parts.items()
    ]
    strained = [
        [part, one, span(third, "stress", part), two, span(fifth, "stress", part)]
        for part, (one, two) in TABLE_7.items()
    ]
    return "".join(
        [
            table(
                "Table 2: frequencies, in Hz",
                ["Paper's mode", "Paper", "Ours", "Difference", "Our mode"],
                modes,
            ),
            table("Equation 6: Rayleigh damping", ["", "Paper", "Ours"], damping),
            table(
                "Table 3: displacements, in mm",
                ["", *beside("Along the wind", "Vertical", "Dead load")],
                moved,
            ),
            table("Table 4: stresses, in MPa", ["", *beside("Wind", "Dead load")], stressed),
            table("Table 5: vortex excitation", ["Paper's mode", *beside("Hz", "m/s", "Pa")], speeds),
            table(
                "Table 6: displacements with vortices, in mm",
                ["Paper's mode", "", *beside("Along the wind", "Vertical")],
                shaken,
            ),
            table("Table 7: stresses with vortices, in MPa", ["", *beside("Mode 3", "Mode 5")], strained),
        ]
    )


def page() -> str:
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + tables()


if __name__ == "__main__":
    warnings.simplefilter("ignore", windsim.WindsimWarning)
    PAGE.write_text(page(), encoding="utf-8")
