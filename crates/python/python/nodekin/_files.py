"""How an experiment's files reach a Dask worker.

Small ones travel with the experiment. A worker looks for a large one at the caller's own path, and takes it
if the checksum is the same. Otherwise the caller leaves it on the scheduler in parts, since Dask refuses a
message of 4 GiB, and each worker fetches them one at a time.
"""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

#: The most bytes in one message.
PART_BYTES = 32 << 20


@dataclass
class File:
    """One file on the caller's disk."""

    path: str
    size: int
    sha256: str
    content: bytes | None
    part_bytes: int

    @classmethod
    def describe(cls, path: Path, room: int) -> "File":
        """The content is included if it fits in `room` bytes."""
        size = path.stat().st_size
        content = path.read_bytes() if size <= room else None
        return cls(
            str(path.resolve()), size, "" if content is not None else _checksum(path), content, PART_BYTES
        )

    def parts(self) -> Iterator[tuple[str, bytes]]:
        """Each part with its key on the scheduler. The last is empty, and says that the file is whole."""
        with open(self.path, "rb") as file:
            for number, part in enumerate(iter(partial(file.read, self.part_bytes), b"")):
                yield f"{self.sha256}-{number}", part
        yield self.sha256, b""

    def place(self, target: Path, fetch: Callable[[str], bytes | None]) -> bool:
        """Makes the file appear at `target` on a worker, unless its parts have yet to be sent."""
        # No file is written twice: a retry would crash on a plugin that was overwritten while loaded.
        if target.exists():
            return True
        target.parent.mkdir(parents=True, exist_ok=True)
        unfinished = target.with_name(f".{target.name}.part")
        if self.content is not None:
            unfinished.write_bytes(self.content)
        elif self._is_shared():
            _link(self.path, unfinished)
        elif fetch(self.sha256) is None:
            return False
        else:
            with unfinished.open("wb") as file:
                for number in range(-(-self.size // self.part_bytes)):
                    file.write(fetch(f"{self.sha256}-{number}") or b"")
        unfinished.rename(target)
        self.content = None
        return True

    def _is_shared(self) -> bool:
        try:
            is_shared = os.path.getsize(self.path) == self.size and _checksum(Path(self.path)) == self.sha256
        except (OSError, ValueError):
            is_shared = False
        if not is_shared:
            # Every task would otherwise read it again.
            self.path = ""
        return is_shared


@dataclass
class Source:
    """What a config's path names: a file, a folder of files, or a member of an archive."""

    #: The last parts of the path, from the name that is on disk. The folders before it may lead anywhere.
    tail: tuple[str, ...]
    files: dict[tuple[str, ...], File]


def describe(paths: dict[str, Path]) -> dict[str, Source]:
    """The sources of these paths. All the contents that they include fit in one message."""
    sources, room = {}, PART_BYTES
    for key, path in paths.items():
        stored = next((parent for parent in path.parents if parent.is_file()), path)
        name = stored.name if stored.name not in ("", "..") else "folder"
        sources[key] = source = Source((name, *path.relative_to(stored).parts), {})
        for file in sorted(filter(Path.is_file, stored.rglob("*"))) if stored.is_dir() else [stored]:
            source.files[name, *file.relative_to(stored).parts] = described = File.describe(file, room)
            room -= len(described.content or b"")
    return sources


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _link(source: str, target: Path) -> None:
    """Windows lets few users make a link."""
    try:
        target.symlink_to(source)
    except OSError:
        shutil.copyfile(source, target)
