"""A file that a run needs. It travels with the run, so workers need no shared disk."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from mssm_mp.core.errors import InputError


@dataclass(frozen=True)
class Attachment:
    path: Path
    sha256: str
    """Part of a run's identity: runs on a file that has changed are new runs."""

    @classmethod
    def of(cls, path: Path) -> "Attachment":
        try:
            with path.open("rb") as file:
                return cls(path, hashlib.file_digest(file, "sha256").hexdigest())
        except OSError as error:
            raise InputError(
                f"Cannot read {path}: {error.strerror}. Paths start from the study file's folder."
            ) from error

    def content(self) -> bytes:
        try:
            content = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"Cannot read {self.path} any more: {error.strerror}.") from error
        if hashlib.sha256(content).hexdigest() != self.sha256:
            raise InputError(f"{self.path} changed during the study. Run the same command again.")
        return content
