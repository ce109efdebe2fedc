"""The folder of a study's results: one JSON file for each run, named by the run's identity.

Each file is written atomically, and each run has only one file name. So an interrupted study never leaves
half a record, and never stores a run twice.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike, write_text

FORMAT = 1

Record = dict[str, Any]
_EMPTY: Record = dict.fromkeys(("result", "failure", "implants", "host", "cores", "wall_seconds", "versions"))


class Store:
    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder).expanduser()
        self._runs = self.folder / "runs"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Create the folder, and lock it so that no other command writes to it at the same time."""
        import locket

        lock = locket.lock_file(str(self.folder.resolve() / ".lock"), timeout=0)
        try:
            self._runs.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except locket.LockError as error:
            raise InputError(
                f"Another study is writing to {self.folder}. Wait, or choose another --output."
            ) from error
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.folder}: {error.strerror}. Choose another --output."
            ) from error
        try:
            for leftover in self._runs.glob(".*.partial.json"):
                leftover.unlink()
            yield
        finally:
            lock.release()

    def save(self, identity: str, record: Record) -> None:
        text = json.dumps({"format": FORMAT, "id": identity} | _EMPTY | record, allow_nan=False)
        write_text(self._path(identity), text + "\n")

    def load(self, identity: str) -> Record | None:
        """Return a run's record, or None if it is not stored or its file is damaged (by a power cut, say)."""
        path = self._path(identity)
        try:
            record = json.loads(path.read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from error
        if not isinstance(record, dict) or "format" not in record:
            return None
        if record["format"] != FORMAT:
            raise InputError(f"{path} has format {record['format']!r}, not {FORMAT}. Upgrade mssm-mp.")
        return _EMPTY | record if record.get("result") or record.get("failure") else None

    def _path(self, identity: str) -> Path:
        return self._runs / f"{identity}.json"
