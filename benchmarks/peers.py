"""The arch bridge's workloads, and the peers' times on them. Each is the best of three, taken once."""

import warnings
from functools import cache

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import windsim
from benchmarks.timing import best_time
from tests import opensees
from tests.cases import ARCH
from windsim.case.loading import contents_of
from windsim.model.structure.frame import build_frame

STEPS, TIME_STEP = 8192, 0.01
FULL_BAND = {"wind.turbulence.max_frequency": None}
OUTPUT_NODES = [129, 207, 214]


@cache
def arch_frame():
    return build_frame(contents_of(windsim.load_case(ARCH)))


@cache
def arch_wind():
    return windsim.generate_wind(windsim.load_case(ARCH, FULL_BAND))


def arch_forces():
    """(step, point, axis): drag, in N, on 20 m² at each of the 81 points. It starts from zero."""
    wind = arch_wind()["wind_velocity"].values
    forces = 0.5 * 1.23 * 20 * np.linalg.norm(wind, axis=2, keepdims=True) * wind[:, :, [1, 0, 2]]
    return forces * np.minimum(arch_wind()["time"].values, 1.0)[:, None, None]


@cache
def pyconturb_seconds(steps=STEPS):
    """Its best settings: one component a call, 64 frequencies a chunk, one BLAS thread.

    Its coherence ignores x, along the wind. The points are tilted, or the two decks would coincide.
    """
    pyconturb = pytest.importorskip(
        "pyconturb", reason="pyconturb is not installed: pip install -e '.[peers]'"
    )
    import pandas as pd

    x, y, z = arch_wind()["point_coordinates"].values.T

    def generate():
        for component in range(3):
            rows = [np.full(len(x), component), y, x, z + 10.0 + 0.1 * y]
            names = [f"{'uvw'[component]}_p{point}" for point in range(len(x))]
            points = pd.DataFrame(rows, index=["k", "x", "y", "z"], columns=names)
            pyconturb.gen_turb(
                points,
                T=steps * TIME_STEP,
                nt=steps,
                coh_model="iec3d",
                nf_chunk=64,
                seed=1,
                u_ref=22.0,
                z_ref=10.0,
            )

    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        return best_time(generate, 3)


@cache
def opensees_seconds(steps=STEPS):
    """Its best settings, under 243 load histories."""
    opensees.require()
    frame, forces = arch_frame(), arch_forces()[: steps + 1].reshape(steps + 1, -1)
    loaded, recorded = (
        (6 * frame.mesh.find_nodes(ids)[:, None] + np.arange(3)).ravel()
        for ids in (arch_wind()["point"].values.tolist(), OUTPUT_NODES)
    )
    return best_time(
        lambda: opensees.history(frame, loaded, forces, TIME_STEP, 0.05, 0.002, recorded, lumped=True), 3
    )
