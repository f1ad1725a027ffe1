"""Plots a synthetic spectrum beside that of the wind measured on the Bergsøysund Bridge.

python measured_wind.py wind_data_bergsoysund.txt measured_wind.png
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import minimize_scalar

import windsim

RATE = 20.0  # Hz. The file's times are rounded, so they cannot give it.


def generate(wind, duration):
    """The field at one point, 10 m up."""
    with TemporaryDirectory() as folder:
        points = Path(folder) / "points.csv"
        points.write_text("id,x,y,z\n1,0,0,10\n")
        case = {"wind": wind | {"points": points}, "solver": {"time_step": 1 / RATE, "duration": duration}}
        return (
            windsim.generate_wind(windsim.load_case(case)).isel(point=0, spectrum_point=0).sel(component="u")
        )


def fit_length_scale(measured, speed, sigma):
    """The L of von Kármán's spectrum that is nearest in logarithm, up to 1 Hz."""
    fitted = measured.sel(wind_frequency=slice(None, 1.0))
    frequency, density = fitted["wind_frequency"].values, fitted["wind_spectrum"].values

    def misfit(length):
        model = 4 * sigma**2 * length / speed / (1 + 70.8 * (frequency * length / speed) ** 2) ** (5 / 6)
        return np.sum((np.log(model / density) / fitted["wind_spectrum_error"].values) ** 2)

    return minimize_scalar(misfit, bounds=(10, 2000)).x


def plot(measured, synthetic, picture):
    figure = Figure((6.4, 4.0), layout="constrained")
    axes, frequency = figure.subplots(), measured["wind_frequency"]
    axes.loglog(frequency, synthetic["wind_spectrum_target"], "k", linewidth=1, label="von Kármán, fitted")
    axes.loglog(frequency, measured["wind_spectrum"], "o", fillstyle="none", label="measured at Bergsøysund")
    axes.loglog(frequency, synthetic["wind_spectrum"], ".", label="synthetic")
    axes.set(xlabel="frequency (Hz)", ylabel="spectrum of u ((m/s)²/Hz)")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(picture, dpi=90)


def main(record, picture):
    duration = (len(Path(record).read_text().split()) - 2) / RATE  # less the header, and the row at time zero
    history = {"file": record, "columns": ["-", "u", "-"]}  # the first anemometer
    measured = generate({"records": [{"points": 1, "history": history, "sample_rate": RATE}]}, duration)
    speed, sigma = float(measured["wind_mean_speed"]), float(measured["wind_sigma_realised"])
    length = fit_length_scale(measured, speed, sigma)
    turbulence = {"intensity": [sigma / speed, 0, 0], "length_scale": [length] * 3}
    synthetic = generate({"speed": speed, "turbulence": turbulence}, duration)
    print(f"U = {speed:.2f} m/s, σ = {sigma:.2f} m/s, L = {length:.0f} m")
    print(f"The synthetic record has σ = {float(synthetic['wind_sigma_realised']):.2f} m/s")
    plot(measured, synthetic, picture)
    return measured, synthetic


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
