"""A `Frame` as OpenSeesPy sees it. Calling anything here skips the test where OpenSeesPy does not load.

The model comes from the frame's raw inputs, never from what windsim derives from them. Vectors cover six
unknowns a node, as in windsim. Where the two programs differ by design:

- OpenSees leaves a released member's mass on the cubic shapes of an unreleased one.
- It releases rotations only, and a joint whose members are all released needs its rotations fixed.
"""

import tempfile
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

GRAVITY = 9.80665


def require():
    """The OpenSeesPy module, or a skip."""
    try:
        import openseespy.opensees as ops
    except ImportError:
        pytest.skip("openseespy is not installed: pip install -e '.[peers]'")
    except RuntimeError:
        pytest.skip("openseespy does not load: it needs the system's libblas3 and liblapack3")
    return ops


def frequencies(frame, count, lumped=False):
    """The lowest `count` frequencies, in Hz."""
    ops = build(frame, lumped)
    return np.sqrt(ops.eigen(count)) / (2 * np.pi)


def static(frame, forces):
    """Displacements under one vector of nodal forces."""
    return _solve(frame, forces, 0.0)[0]


def end_forces(frame, forces):
    """(element, end, force): N, Vy, Vz, T, My and Mz on the local +x face, under nodal forces."""
    return _solve(frame, forces, 0.0)[1]


def dead_load(frame):
    """Displacements, and section forces as in `end_forces`, under the members' own weight."""
    return _solve(frame, np.zeros(frame.fixed.size), GRAVITY)


def history(frame, unknowns, forces, time_step, alpha, beta, recorded, hht_alpha=0.0, lumped=False):
    """(step, recorded): displacements from rest under (step, unknown) `forces`, with C = α·M + β·K.

    Row 0 is time zero. OpenSees starts with no acceleration whatever the load, so compare on forces that
    start from zero. `hht_alpha` has Hilber's sign, −1/3 to 0; zero is average-acceleration Newmark.
    `lumped` takes OpenSees's fastest settings, which leave the mass of an offset member at its nodes.
    """
    ops = _transient(frame, unknowns, forces, time_step, alpha, beta, hht_alpha, lumped)
    nodes, node_of = np.unique(np.asarray(recorded) // 6 + 1, return_inverse=True)
    directions, direction_of = np.unique(np.asarray(recorded) % 6 + 1, return_inverse=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "displacements"
        ops.recorder(
            "Node", "-binary", str(path), "-node", *nodes.tolist(), "-dof", *directions.tolist(), "disp"
        )
        _analyze(ops, len(forces) - 1, float(time_step))
        ops.wipe()
        rows = np.fromfile(path, [("values", float, (len(nodes), len(directions))), ("newline", "S1")])
    return np.vstack([np.zeros(len(node_of)), rows["values"][:, node_of, direction_of]])


def reactions(frame, unknowns, forces, time_step, alpha, beta, hht_alpha=0.0):
    """(step, support, 6), with inertia and damping, in a run like that of `history`."""
    ops = _transient(frame, unknowns, forces, time_step, alpha, beta, hht_alpha, False)
    supports = np.flatnonzero(frame.fixed.any(axis=1))
    rows = [np.zeros((len(supports), 6))]
    for _ in forces[1:]:
        _analyze(ops, 1, float(time_step))
        ops.reactions("-dynamic")
        rows.append([ops.nodeReaction(int(node) + 1) for node in supports] * frame.fixed[supports])
    return np.array(rows)


def _transient(frame, unknowns, forces, time_step, alpha, beta, hht_alpha, lumped):
    ops = build(frame, lumped)
    for tag, (place, values) in enumerate(zip(unknowns, np.transpose(forces), strict=True), 1):
        # Rounding can carry the clock past the last value, where a path drops to zero.
        ops.timeSeries("Path", tag, "-dt", float(time_step), "-values", *values.tolist(), float(values[-1]))
        ops.pattern("Plain", tag, tag)
        ops.load(int(place) // 6 + 1, *np.eye(6)[place % 6].tolist())
    ops.rayleigh(float(alpha), float(beta), 0.0, 0.0)
    if frame.mesh.offsets.any() and not lumped:
        # Stepping with transformed rigid links is about 1 % out; with multipliers it is exact.
        ops.constraints("Lagrange")
        _choose_solver(ops, "BandGeneral")
    else:
        _choose_solver(ops, "SparseSYM" if lumped else "BandSPD")
    if hht_alpha:
        ops.integrator("HHT", 1.0 + hht_alpha)
    else:
        ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    return ops


def build(frame, lumped=False):
    """Make `frame` the OpenSees model, and return the module. Tags are positions plus one."""
    ops = require()
    mesh = frame.mesh
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, (point, fixed) in enumerate(zip(mesh.coordinates, frame.fixed, strict=True), 1):
        ops.node(tag, *point.tolist())
        if fixed.any():
            ops.fix(tag, *fixed.astype(int).tolist())
    for index in range(len(mesh.connectivity)):
        _add_element(ops, frame, index, lumped)
    if lumped:
        _lump_torsional_inertia(ops, frame)
    ops.constraints("Transformation" if mesh.offsets.any() and not lumped else "Plain")
    ops.numberer("RCM")
    return ops


def local_axes(frame, index):
    """Rows x, y, z. Before the roll about x, z is the part of "up" across the member, or global x."""
    x = _chord(frame, index) / np.linalg.norm(_chord(frame, index))
    toward = np.array([1.0, 0.0, 0.0] if np.hypot(x[0], x[1]) < 1e-3 else [0.0, 0.0, 1.0])
    z = Rotation.from_rotvec(frame.mesh.roll[index] * x).apply(toward - (toward @ x) * x)
    z /= np.linalg.norm(z)
    return np.array([x, np.cross(z, x), z])


def _chord(frame, index):
    first, second = frame.mesh.coordinates[frame.mesh.connectivity[index]] + frame.mesh.offsets[index]
    return second - first


def _add_element(ops, frame, index, lumped):
    tag, offsets, released = index + 1, frame.mesh.offsets[index], frame.released[index].reshape(2, 6)
    if released[:, :3].any():
        raise NotImplementedError("OpenSees's elastic beam cannot release a translation")
    nodes, arms = (frame.mesh.connectivity[index] + 1).tolist(), []
    if offsets.any() and lumped:
        arms = ["-jntOffset", *offsets.ravel().tolist()]
    elif offsets.any():
        nodes = [_link(ops, node, arm) for node, arm in zip(nodes, offsets, strict=True)]
    ops.geomTransf("Linear", tag, *local_axes(frame, index)[2].tolist(), *arms)

    E, G, A, Iy, Iz, J, mass, inertia = (
        float(getattr(frame.sections, name)[index])
        for name in ("E", "G", "A", "Iy", "Iz", "J", "mass", "torsional_inertia")
    )
    # OpenSees takes mass·J/A as the torsional inertia, so J carries the inertia and G restores the rigidity.
    rigidity = 0.0 if released[:, 3].any() else G * J
    polar = max(inertia * A / mass, 1e-12 * J) if mass else J
    options = ["-mass", mass] if lumped else ["-mass", mass, "-cMass"]
    for flag, ends in (("-releasey", released[:, 4]), ("-releasez", released[:, 5])):
        if ends.any():
            options += [flag, int(ends @ [1, 2])]
    ops.element("elasticBeamColumn", tag, *nodes, A, E, rigidity / polar, polar, Iy, Iz, tag, *options)


def _link(ops, node, arm):
    """A new node held rigidly at `arm` from `node`. A joint offset would move the stiffness, not the mass."""
    tag = max(ops.getNodeTags()) + 1
    ops.node(tag, *(ops.nodeCoord(node) + arm).tolist())
    ops.rigidLink("beam", node, tag)
    return tag


def _lump_torsional_inertia(ops, frame):
    """OpenSees's lumped beam has translational mass only."""
    inertia = np.zeros((len(frame.fixed), 6))
    for index, nodes in enumerate(frame.mesh.connectivity):
        chord = _chord(frame, index)
        inertia[nodes, 3:] += frame.sections.torsional_inertia[index] * chord**2 / np.linalg.norm(chord) / 2
    for tag, values in enumerate(inertia, 1):
        ops.mass(tag, *values.tolist())


def _solve(frame, forces, gravity):
    ops = build(frame)
    nodes, elements = range(1, len(frame.fixed) + 1), range(1, len(frame.released) + 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for tag, values in zip(nodes, np.reshape(forces, (-1, 6)), strict=True):
        ops.load(tag, *values.tolist())
    for tag in elements:
        x, y, z = (local_axes(frame, tag - 1) @ [0.0, 0.0, -gravity * frame.sections.mass[tag - 1]]).tolist()
        ops.eleLoad("-ele", tag, "-type", "-beamUniform", y, z, x)
    _choose_solver(ops, "BandSPD")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")
    _analyze(ops, 1)
    displacements = np.ravel([ops.nodeDisp(tag) for tag in nodes])
    on_ends = np.reshape([ops.eleResponse(tag, "localForce") for tag in elements], (-1, 2, 6))
    return displacements, on_ends * [[-1.0], [1.0]]


def _choose_solver(ops, system):
    ops.system(system)
    ops.algorithm("Linear", "-factorOnce")


def _analyze(ops, *arguments):
    if ops.analyze(*arguments) != 0:
        raise RuntimeError("OpenSees could not solve the model")
