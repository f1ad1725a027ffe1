"""Draws the pictures in docs/images. Usage: python docs/make_pictures.py [CHIMNEYS.csv]

The chimneys are drawn only if their table is given. It is lupi_chimneys.csv, from
EricS98/VIV-Time-Domain-Simulation-Tool (MIT), after Lupi et al.
"""

import csv
import sys
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import windsim
from windsim.plots import plot_branch_damping, plot_branch_frequencies, plot_history, plot_mode, plot_spectrum

CASES, IMAGES = Path(__file__).parent.parent / "cases", Path(__file__).parent / "images"


def draw_arch():
    result = windsim.run(windsim.load_case(CASES / "arch_footbridge" / "case.toml"))
    figure = Figure((10, 4.4), layout="constrained")
    axes = figure.subplot_mosaic([["mode", "mode"], ["history", "spectrum"]], height_ratios=[1, 1.2])
    frequency = float(result["frequency"].sel(mode=3))
    plot_mode(axes["mode"], result, 3, "xz").set_title(
        f"Mode 3 of the arch footbridge, at {frequency:.2f} Hz"
    )
    plot_history(axes["history"], result, "displacement", 207, "z").set_title("Its deck in a wind of 22 m/s")
    plot_spectrum(axes["spectrum"], result, 207, "z").set(
        title="Spectrum of acceleration", ylabel="(m/s²)²/Hz"
    )
    figure.savefig(IMAGES / "arch_footbridge.png", dpi=90)


def draw_flutter():
    result = windsim.stability(windsim.load_case(CASES / "iabse_flat_plate" / "case.toml"))
    figure = Figure((9, 3), layout="constrained")
    left, right = figure.subplots(1, 2)
    plot_branch_frequencies(left, result)
    plot_branch_damping(right, result)
    figure.savefig(IMAGES / "flutter.png", dpi=80)


def predict(chimney):
    """y/b by both approaches, for a uniform cantilever of the top diameter and the equivalent mass."""
    height, mass = float(chimney["height"]), float(chimney["m_eq"])
    inertia = (2 * np.pi * float(chimney["f_n"]) * height**2 / 1.875104**2) ** 2 * mass / 210e9
    section = {"E": 210e9, "G": 81e9, "A": 1.0, "Iy": inertia, "Iz": inertia, "J": 2 * inertia, "mass": mass}
    changes = {
        "structure.tower.height": height,
        "sections.shaft": section,
        "damping.log_decrement": float(chimney["delta_s"]),
        "vortex.0.diameter": float(chimney["diameter"]),
        "aerodynamics": None,
    }
    first = windsim.stability(windsim.load_case(CASES / "chimney" / "case.toml", changes)).isel(shedding=0)
    return [
        float(first[f"shedding_amplitude_approach_{number}"] / first["shedding_diameter"]) for number in "12"
    ]


def draw_chimneys(table):
    lines = [line for line in table.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    chimneys = list(csv.DictReader(lines))
    predicted = np.array([predict(chimney) for chimney in chimneys])
    figure = Figure((8, 4), layout="constrained")
    for number, axes in enumerate(figure.subplots(1, 2, sharey=True)):
        for column, marker, label in (
            ("measured_y_d", "o", "measured"),
            ("measured_y_d_rare", "^", "a rare event"),
        ):
            measured = np.array([float(chimney[column] or "nan") for chimney in chimneys])
            axes.loglog(measured, predicted[:, number], marker, fillstyle="none", label=label)
            ratios = (predicted[:, number] / measured)[~np.isnan(measured)]
            print(
                f"approach {number + 1}, {label}: {(ratios < 1).sum()} of {len(ratios)} too low; predicted "
                f"over measured from {ratios.min():.2f} to {ratios.max():.1f}, median "
                f"{np.median(ratios):.2f}"
            )
        axes.plot([0.005, 1], [0.005, 1], color="black", linewidth=0.8)
        axes.set(xlim=(0.005, 1), ylim=(0.005, 1), xlabel="measured y/b", title=f"Approach {number + 1}")
        axes.grid(alpha=0.3)
    figure.axes[0].set_ylabel("predicted y/b")
    figure.axes[0].legend()
    figure.savefig(IMAGES / "chimneys.png", dpi=80)


if __name__ == "__main__":
    warnings.simplefilter("ignore", windsim.WindsimWarning)
    IMAGES.mkdir(exist_ok=True)
    for path in sys.argv[1:2]:
        draw_chimneys(Path(path))
    draw_arch()
    draw_flutter()
