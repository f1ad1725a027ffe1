"""Building a structure from the modes of another program."""

import numpy as np

from windsim._arrays import Booleans, Floats
from windsim.case.loading import Contents
from windsim.case.plausibility import MOST_USUAL_DAMPING
from windsim.case.schema.structure import Structure
from windsim.errors import InputError, first_true, listing, warn
from windsim.io.universal_modes import Units, UniversalModes, read_universal_modes
from windsim.model.structure.modal_results import modal_rows, read_modal_results, read_moduli
from windsim.model.structure.sections import warn_of_unused
from windsim.model.structure.tabulated import read_mesh, read_points, read_releases
from windsim.structure.imported import ImportedModes
from windsim.structure.mesh import DIRECTIONS, Mesh
from windsim.structure.modes import Modes

LINE_GROUP = "members"
"""The group of a universal file's own line elements."""

_HEAVIEST = 1e6  # kg of modal mass for each metre of the elements


def import_modes(case: Contents, structure: Structure) -> ImportedModes:
    warn_of_unused(case.settings.sections, set())
    if structure.universal_file:
        path = case.folder / structure.universal_file.replace("\\", "/")
        units = Units(structure.units.length, structure.units.mass) if structure.units else None
        name, source = path.name, read_universal_modes(path, units)
    else:
        name, source = case.tables["structure.modes"].path.name, _from_tables(case)
    _check(name, source)
    masses = source.units.mass * _modal_masses(name, source, structure.modal_mass)
    mesh, released = _geometry(case, name, source)
    shapes = np.zeros((len(mesh.node_ids), 6, len(masses)))
    shapes[:, : source.shapes.shape[1]] = source.shapes[np.searchsorted(source.node_ids, mesh.node_ids)]
    if (mode := first_true(~np.nan_to_num(shapes).any(axis=(0, 1)))) is not None:
        raise InputError(f"{name}: mode {source.numbers[mode]} moves none of the nodes. Take it away.")
    if np.isnan(shapes).any():  # a column of rotations is absent, so the slopes are not known
        released[:, [4, 5, 10, 11]] |= ~released[:, [1, 2, 7, 8]].any(axis=1, keepdims=True)
    modes = Modes(source.frequency, masses, np.nan_to_num(shapes).reshape(-1, len(masses)))
    results = read_modal_results(case.tables, mesh, source.numbers, source.units.length)
    moduli = read_moduli(case.tables.get("structure.section_moduli"), mesh, results)
    imported = ImportedModes.of(mesh, released, modes, source.damping_ratio, results, moduli)
    _warn_of_masses(name, imported)
    _warn_of_rotations(imported)
    return imported


def _warn_of_masses(name: str, imported: ImportedModes) -> None:
    if (least := imported.given.modal_mass.min()) > _HEAVIEST * imported.mesh.lengths.sum() > 0:
        warn(
            f"{name}: with a largest ordinate of 1, even the lightest mode has {least:.3g} kg, so the "
            "structure will hardly move. Give φᵀMφ for the shapes as they stand: it is 1 for shapes that are "
            "normalised to unit mass."
        )


def _warn_of_rotations(imported: ImportedModes) -> None:
    """In the lowest mode that bends the elements, the rotations must be near the slopes of the chords."""
    mesh = imported.mesh
    for index, shape in enumerate(imported.given.shapes.T if mesh.lengths.size else []):
        ends = (imported.skeleton.to_local @ shape[mesh.dofs][..., None]).reshape(-1, 2, 6)
        chords = (ends[:, 1, 1:3] - ends[:, 0, 1:3]) / mesh.lengths[:, None]
        slopes = ends[..., [5, 4]].mean(axis=1) * [1.0, -1.0]
        if np.abs(chords).max() * mesh.extent < 0.5:
            continue
        factor = (mesh.lengths @ (chords * slopes)).sum() / (mesh.lengths @ chords**2).sum()
        if not 0.05 < factor < 20:
            warn(
                f"The rotations of the imported mode {index + 1} are {factor:.2g} times the slopes of its "
                "translations. Give translations in m and rotations in rad, by the right-hand rule. If the "
                "slopes are not known, leave out a column of rotations."
            )
        return


def _from_tables(case: Contents) -> UniversalModes:
    """The tables as a universal file in SI units would have them. An absent rotation is NaN."""
    modes, shapes = case.tables["structure.modes"], case.tables["structure.shapes"]
    modes.require_unique("mode")
    ids, coordinates = read_points(case.tables["structure.nodes"])
    if not any(direction in shapes for direction in DIRECTIONS):
        raise InputError(f"{shapes.path.name} has none of the columns {listing(DIRECTIONS)}. Add them.")
    rows = modal_rows(shapes, {"node": ids}, modes["mode"])
    values = [
        shapes[name][rows] if name in shapes else np.full(rows.shape, np.nan if name[0] == "r" else 0.0)
        for name in DIRECTIONS
    ]
    values[3:] = np.radians(values[3:])  # a table hands angles back in degrees
    masses, ratios = (
        modes[name] if name in modes else np.full(len(modes), np.nan)
        for name in ("modal_mass", "damping_ratio")
    )
    lines = np.zeros((0, 3), dtype=np.int64)
    return UniversalModes(
        modes["mode"],
        modes["frequency"],
        masses,
        ratios,
        Units(1.0, 1.0),
        ids,
        coordinates,
        np.stack(values, axis=1),
        lines,
    )


def _check(name: str, source: UniversalModes) -> None:
    for values, wrong, what, remedy in (
        (source.frequency, source.frequency <= 0, "frequency", "Leave out the rigid-body modes."),
        (source.modal_mass, source.modal_mass < 0, "modal mass", "Give φᵀMφ, which is positive."),
        (
            source.damping_ratio,
            np.abs(source.damping_ratio - 0.25) > 0.25,
            "damping ratio",
            "Give a share of critical damping up to 0.5: 0.006 for 0.6 %.",
        ),
    ):
        if (mode := first_true(wrong)) is not None:
            raise InputError(f"{name}: mode {source.numbers[mode]} has the {what} {values[mode]:g}. {remedy}")
    if (least := np.fmin.reduce(source.damping_ratio)) > MOST_USUAL_DAMPING:
        warn(
            f"{name}: the least damping ratio, {least:g}, is unusual. It is a share, not per cent: 0.4 % is "
            "0.004."
        )
    numbers = source.numbers[np.argsort(source.frequency, kind="stable")]
    if source.numbers.any() and (numbers != 1 + np.arange(len(numbers))).any():
        warn(
            "The case and its result count modes from 1 by rising frequency. In that order they are the "
            f"modes {listing(numbers, 12)} of {name}."
        )


def _modal_masses(name: str, source: UniversalModes, given: float | list[float] | None) -> Floats:
    absent = ~(source.modal_mass > 0)
    if given is None:
        if absent.any():
            raise InputError(
                f"{name} gives no modal mass for mode {listing(source.numbers[absent])}, and the response is "
                "in inverse proportion to it. Give structure.modal_mass: 1.0 if the shapes are normalised to "
                "unit mass, or else a list with φᵀMφ for each mode."
            )
        return source.modal_mass
    if not absent.any():
        raise InputError(f"{name} gives every modal mass. Take structure.modal_mass away.")
    if isinstance(given, list) and len(given) != len(absent):
        raise InputError(
            f"structure.modal_mass lists {len(given)}, but {name} has {len(absent)} modes. Give one for each."
        )
    return np.where(absent, given, source.modal_mass)


def _geometry(case: Contents, name: str, source: UniversalModes) -> tuple[Mesh, Booleans]:
    nodes, elements = (case.tables.get(f"structure.{key}") for key in ("nodes", "elements"))
    if nodes is not None:
        ids, coordinates = read_points(nodes)
        if (strangers := np.setdiff1d(ids, source.node_ids)).size:
            raise InputError(
                f"{name} has no shapes at node {listing(strangers)} of {nodes.path.name}. Export them, or "
                "take the node away."
            )
    elif source.coordinates is None:
        raise InputError(
            f"{name} has shapes but no nodes (dataset 15 or 2411). Give a table in structure.nodes."
        )
    else:
        ids, coordinates = source.node_ids, source.coordinates
    if elements is not None:
        mesh = read_mesh(ids, coordinates, name if nodes is None else nodes.path.name, elements)
        return mesh, read_releases(elements)[0]
    lines = source.lines[np.isin(source.lines[:, 1:], ids).all(axis=1)]
    joints = np.searchsorted(ids, lines[:, 1:])
    kept = (coordinates[joints[:, 0]] != coordinates[joints[:, 1]]).any(axis=1)
    count = int(kept.sum())
    mesh = Mesh(
        ids,
        coordinates,
        lines[kept, 0],
        joints[kept],
        np.full(count, LINE_GROUP),
        np.zeros(count),
        np.zeros((count, 2, 3)),
    )
    return mesh, np.zeros((count, 12), dtype=bool)
