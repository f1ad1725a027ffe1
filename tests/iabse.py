"""The one-section benchmarks of IABSE Task Group 3.1, from imported modes or as a stiff member on springs."""

import numpy as np

from tests.cases import SHIPPED, Csv

B, MASS, INERTIA = 31.0, 22740.0, 2.47e6
FREQUENCY = {"y": 0.052, "z": 0.1, "rx": 0.278}
PLATE = {"Cx": 0.0, "Cy": 0.0, "Cm": 0.0, "Cy_slope_per_radian": 2 * np.pi, "Cm_slope_per_radian": np.pi / 2}
STOREBAELT = {"Cx": 0.077, "Cy": 0.067, "Cm": 0.028} | {
    f"{name}_slope_per_radian": slope for name, slope in {"Cx": 0.27, "Cy": 4.37, "Cm": 1.17}.items()
}


def storebaelt(reference_data):
    table = reference_data / "iabse" / "step_1_1c_derivatives_polimi.csv"
    return STOREBAELT | {"derivatives": table, "derivative_convention": "polimi"}


def _structure(directions, imported):
    nodes = Csv(id=[1, 2], x=[0, 1], y=[0, 0], z=[0, 0])
    elements = Csv(id=[1], node1=[1], node2=[2], group=["deck"])
    masses = {name: INERTIA if name == "rx" else MASS for name in directions}
    if imported:
        numbers = 1 + np.arange(len(directions))
        modes = Csv(
            mode=numbers, frequency=[FREQUENCY[name] for name in directions], modal_mass=list(masses.values())
        )
        shapes = Csv(mode=np.repeat(numbers, 2), node=[1, 2] * len(directions))
        shapes |= {
            name: np.repeat([1.0 * (name == own) for own in directions], 2)
            for name in ("x", "y", "z", "rx", "ry", "rz")
        }
        return {"structure": {"nodes": nodes, "elements": elements, "modes": modes, "shapes": shapes}}
    springs = {name: mass / 2 * (2 * np.pi * FREQUENCY[name]) ** 2 for name, mass in masses.items()}
    held = [name for name in ("x", "y", "ry", "rz") if name not in directions]
    supports = [{"node": node, "fix": held, "stiffness": springs} for node in (1, 2)]
    section = {
        "E": 1e9,
        "G": 1e11,
        "A": 1.0,
        "Iy": 1.0,
        "Iz": 1.0,
        "J": 1.0,
        "mass": MASS,
        "torsional_inertia": INERTIA,
    }
    return {
        "structure": {"nodes": nodes, "elements": Csv(elements, section=["deck"]), "supports": supports},
        "sections": {"deck": section},
    }


def section(speed, data=None, imported=True, gusts=True, **solver):
    """The keys of step 1.1a, or with the `data` of `storebaelt` those of step 1.1c."""
    directions = ["z", "rx"] if data is None else ["y", "z", "rx"]
    entry = {"group": "deck", "width": B, "axes": "wind", "mean_rotation": False}
    entry |= data or PLATE | {"derivatives": "flat_plate"}
    wind = {"speed": speed, "air_density": 1.22}
    if gusts:
        entry["admittance"] = SHIPPED / "iabse_flat_plate" / "admittance.csv"
        wind["turbulence"] = {
            "intensity": [0.0 if data is None else 0.1, 0.0, 0.05],
            "length_scale": [200.0, 50.0, 20.0],
            "decay": {name: [0, 0, 0] for name in "uvw"},
            "max_frequency": 1.0,
        }
    return _structure(directions, imported) | {
        "damping": {"ratio": 0.003} | ({} if imported else {"rayleigh_modes": [1, 2]}),
        "wind": wind,
        "aerodynamics": [entry],
        "solver": {"time_step": 0.05, "duration": 3600.0, "modes": len(directions)} | solver,
        "output": {"nodes": [1]},
    }


def measures(result, suffix):
    """Lateral and vertical motion, and θ·B/2, from a statistic or a spectrum."""
    at = result.sel(node=1)
    moved, scale = at[f"displacement_{suffix}"], (B / 2) ** (2 if suffix == "spectrum" else 1)
    return {
        "lateral": moved.sel(axis="y"),
        "vertical": moved.sel(axis="z"),
        "torsion": scale * at[f"rotation_{suffix}"].sel(axis="x"),
    }
