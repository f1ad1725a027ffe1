"""A case packed to run on a machine that has none of its files."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from windsim.case.document import override, plain
from windsim.case.loading import Contents, validated
from windsim.case.schema.case import CaseSettings


@dataclass(frozen=True, eq=False)
class Parcel:
    """Tables are in a case already. `files` holds the others, such as a saved wind field, by their keys."""

    case: Contents
    files: dict[str, tuple[str, bytes]]

    @classmethod
    def of(cls, case: Contents, travelling: bool) -> Parcel:
        paths = case.other_files() if travelling else {}
        return cls(
            case, {key: (path.name, _contents(path, path.stat().st_mtime_ns)) for key, path in paths.items()}
        )

    @contextmanager
    def unpacked(self) -> Iterator[Contents]:
        if not self.files:
            yield self.case
            return
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            document = plain(self.case.settings.model_dump(exclude_unset=True))
            for index, (key, (name, contents)) in enumerate(self.files.items()):
                path = Path(folder) / f"{index}-{name}"
                path.write_bytes(contents)
                override(document, {key: path})
            yield replace(self.case, settings=validated(document, CaseSettings))


@lru_cache(maxsize=8)
def _contents(path: Path, modified: int) -> bytes:
    """One copy, however many members share the file."""
    return path.read_bytes()
