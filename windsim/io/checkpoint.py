"""The folder in which a run keeps its progress.

It holds a spool NAME.bin for each history, and state.npz: plain arrays, with a JSON header that says how
they nest and how many rows of each spool belong to that state. Spools only grow and state.npz is replaced
whole, so a kill at any moment leaves a consistent checkpoint.
"""

import json
import os
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import filelock
import numpy as np
from numpy.typing import DTypeLike

from windsim._arrays import State
from windsim.errors import InputError
from windsim.io.spool import Spool

CHECKPOINT_FORMAT = 2
_FORMAT_1_PARTS = {
    "NodeRecorder": "nodes",
    "ComfortRecorder": "comfort",
    "SpectrumRecorder": "spectra",
    "ElementRecorder": "elements",
    "CableRecorder": "cables",
    "StressRecorder": "stress points",
    "EnvelopeRecorder": "envelopes",
    "DamperRecorder": "dampers",
    "WindRecorder": "wind",
}


@dataclass(frozen=True, eq=False)
class Saved:
    inputs: dict[str, Any]  # the fingerprint of the case
    state: State
    spools: dict[str, Any]
    version: int


def _folder(output: Path) -> Path:
    return output.with_name(f"{output.stem}.checkpoint")


def is_saved(output: Path) -> bool:
    return (_folder(output) / "state.npz").exists()


class Checkpoint:
    """Only one run at a time can hold the checkpoint of a result."""

    def __init__(self, output: Path) -> None:
        self.folder = _folder(output)
        self.spools: dict[str, Spool] = {}
        self._state = self.folder / "state.npz"
        self._lock = filelock.FileLock(self.folder / "lock", timeout=0)
        try:
            self.folder.mkdir(exist_ok=True)
            with suppress(NotImplementedError):  # some network file systems have no locks
                self._lock.acquire()
        except filelock.Timeout:
            raise InputError(
                f"another run is writing {output}. Wait for it, or choose another name."
            ) from None
        except OSError as error:
            raise InputError(
                f"{self.folder} cannot be made: {error.strerror}. Choose another place."
            ) from None

    def spool(self, name: str, shape: tuple[int, ...], dtype: DTypeLike, length: int = 0) -> Spool:
        if name not in self.spools:
            self.spools[name] = Spool(dtype, self.folder / f"{name}.bin", shape, length)
        return self.spools[name]

    def save(self, inputs: dict[str, Any], state: State) -> None:
        for spool in self.spools.values():
            spool.sync()
        arrays: dict[str, Any] = {}
        header = {
            "format_version": CHECKPOINT_FORMAT,
            "inputs": inputs,
            "state": _packed(state, arrays),
            "spools": {
                name: [spool.shape, spool.dtype.str, len(spool)] for name, spool in self.spools.items()
            },
        }
        draft = self.folder / "state.draft"
        with draft.open("wb") as file:
            np.savez(file, header=np.frombuffer(json.dumps(header).encode(), np.uint8), **arrays)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self._state)

    def load(self) -> Saved | None:
        if not self._state.exists():
            return None
        try:
            with self._state.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                header = json.loads(arrays["header"].tobytes())
                version = int(header["format_version"])
                if version <= CHECKPOINT_FORMAT:
                    state = _migrated(_unpacked(header["state"], arrays), version)
                    return Saved(dict(header["inputs"]), state, dict(header["spools"]), version)
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
            raise self._damaged(error) from None
        raise InputError(
            f"{self.folder} has format {version}, from a later windsim. Resume it with that one."
        )

    def take_up(self, saved: Saved) -> None:
        try:
            for name, (shape, dtype, length) in saved.spools.items():
                if not name.isidentifier() or dtype not in ("<f4", "<f8"):
                    raise ValueError(f"{name!r} is not a history")
                self.spool(name, tuple(shape), dtype, length)
        except (OSError, ValueError, TypeError) as error:
            raise self._damaged(error) from None

    def clear(self) -> None:
        """The state goes first, so that it never refers to spools that are gone."""
        for path in (self._state, *self.folder.glob("*.bin"), *self.folder.glob("*.draft")):
            path.unlink(missing_ok=True)

    def release(self, keep: bool) -> None:
        for spool in self.spools.values():
            spool.close()
        keep = keep and self._state.exists()
        if not keep:
            self.clear()
        self._lock.release()
        if not keep:
            with suppress(OSError):
                (self.folder / "lock").unlink(missing_ok=True)
                self.folder.rmdir()

    def _damaged(self, error: Exception) -> InputError:
        return InputError(f"the checkpoint {self.folder} is damaged: {error}. Run again without --resume.")


def _migrated(state: State, version: int) -> State:
    """Format 1 named the recorders by their classes, and kept only the envelopes of whole groups."""
    if version == 1 and "parts" in state:
        state["parts"] = parts = {
            _FORMAT_1_PARTS.get(name, name): part for name, part in state["parts"].items()
        }
        if "envelopes" in parts:
            parts["envelopes"] = {"earlier": parts["envelopes"]}
    return state


def _packed(state: State, arrays: dict[str, Any]) -> dict[str, Any]:
    """`state` with each array moved to `arrays`, and its name there in its place."""
    names: dict[str, Any] = {}
    for key, value in state.items():
        if isinstance(value, dict):
            names[key] = _packed(value, arrays)
        elif value is not None:
            names[key] = f"array{len(arrays)}"
            arrays[names[key]] = np.asarray(value)
    return names


def _unpacked(names: dict[str, Any], arrays: Any) -> State:
    return {
        key: _unpacked(name, arrays) if isinstance(name, dict) else arrays[name]
        for key, name in names.items()
    }
