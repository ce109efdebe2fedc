"""The 48 public matrices, by name. `named.tsv` holds their files, shapes and checksums."""

import csv
import hashlib
import os
import warnings
from dataclasses import dataclass
from functools import cache
from importlib import resources
from pathlib import Path, PurePosixPath
from typing import Any

from mssm_mp.core.errors import InputError, MssmWarning, unknown
from mssm_mp.core.matrix import Matrix
from mssm_mp.data.named_download import download
from mssm_mp.data.reader import read

FOLDER_VARIABLE = "MSSM_MP_DATA"

_WEIGHTING: dict[str, dict[str, Any]] = {
    "yeast": {"percentile": 75},
    "human": {"transform": "log2-median", "percentile": 75},
    "tables": {},
}
FAMILIES = tuple(_WEIGHTING)


@dataclass(frozen=True)
class DataSet:
    name: str
    file: str
    """The family's folder, then the publisher's name for the file."""
    shape: tuple[int, int]
    sha256: str

    @property
    def family(self) -> str:
        return self.file.partition("/")[0]

    @property
    def weighting(self) -> dict[str, Any]:
        """The keywords of `solve` that the thesis uses with it."""
        return dict(_WEIGHTING[self.family])


def data_sets(family: str | None = None) -> list[DataSet]:
    """All of them, or those of `yeast`, `human` or `tables`."""
    if family is not None and family not in FAMILIES:
        raise unknown("family", family, FAMILIES)
    return [entry for entry in _table() if family in (None, entry.family)]


def data_set(name: str) -> DataSet:
    """By its name or its file's, in any case."""
    for entry in _table():
        file = PurePosixPath(entry.file)
        if str(name).lower() in (alias.lower() for alias in (entry.name, entry.file, file.name, file.stem)):
            return entry
    raise unknown("data set", name, (entry.name for entry in _table()))


def load(name: str) -> Matrix:
    """Read a named matrix from the folder MSSM_MP_DATA, or else download it once. No cell is changed."""
    return read(locate(name))


def locate(name: str) -> Path:
    """The file of a named matrix, downloaded if need be."""
    entry = data_set(name)
    path = in_data_folder(entry.file)
    if path is None:
        return download(entry.file, entry.sha256)
    try:
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if digest != entry.sha256:
        warnings.warn(f"{path} differs from the published {entry.name}.", MssmWarning, stacklevel=2)
    return path


def in_data_folder(file: str) -> Path | None:
    """A file under MSSM_MP_DATA, in its subfolder or at the top."""
    setting = os.environ.get(FOLDER_VARIABLE)
    if not setting:
        return None
    folder = Path(setting).expanduser()
    if not folder.is_dir():
        raise InputError(f"{FOLDER_VARIABLE} is {setting}, which is not a folder. Correct it, or unset it.")
    return next((path for path in (folder / file, folder / Path(file).name) if path.is_file()), None)


@cache
def _table() -> tuple[DataSet, ...]:
    lines = resources.files("mssm_mp.data").joinpath("named.tsv").read_text("utf-8").splitlines()
    return tuple(
        DataSet(row["name"], row["file"], (int(row["rows"]), int(row["columns"])), row["sha256"])
        for row in csv.DictReader(lines, delimiter="\t")
    )
