"""Takes copies of the user's files to a worker, and makes the worker use them."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import invalidate_caches
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    SOURCE_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    SourceFileLoader,
)
from pathlib import Path
from types import ModuleType
from typing import Any

from mssm_mp.remote.attachment import Attachment
from mssm_mp.remote.sources import UserFiles, forget_modules, relocated, top_modules


@dataclass(frozen=True)
class Parcel:
    files: dict[str, dict[str, bytes]] = field(repr=False)
    """The content of each file, by its subfolder and its name. Neighbours stay neighbours."""
    paths: dict[str, str]
    """Where the file of each role is, from the folder that the parcel is unpacked in."""
    origins: dict[str, str]
    """For each subfolder that holds modules, the folder that they were copied from."""
    modules: set[str]

    @classmethod
    def of(cls, sources: Mapping[str, UserFiles]) -> "Parcel":
        parcel, subfolders = cls({}, {}, {}, top_modules(sources.values())), dict[Path, str]()
        for role, source in sources.items():
            subfolder = subfolders.setdefault(source.folder, role)
            own = parcel.files.setdefault(subfolder, {})
            own |= {name: module.content() for name, module in source.modules.items()}
            if source.modules:
                parcel.origins[subfolder] = str(source.folder)
            if source.file:
                own[name := source.file.path.resolve().name] = source.file.content()
                parcel.paths[role] = f"{subfolder}/{name}"
        return parcel

    def with_files(self, subfolder: str, files: Mapping[str, Attachment]) -> "Parcel":
        """Add files of data, each under its role."""
        contents = {file.path.name: file.content() for file in files.values()}
        paths = {role: f"{subfolder}/{file.path.name}" for role, file in files.items()}
        return replace(self, files=self.files | {subfolder: contents}, paths=self.paths | paths)

    def unpack(self, folder: Path) -> "Parcel":
        """Write the files to the folder, and return the parcel without their contents."""
        for subfolder, contents in self.files.items():
            for name, content in contents.items():
                (folder / subfolder / name).parent.mkdir(parents=True, exist_ok=True)
                (folder / subfolder / name).write_bytes(content)
        return replace(self, files={subfolder: {} for subfolder in self.files})

    def import_from(self, folder: Path) -> None:
        """Let the unpacked modules win over the originals, which may have changed, and over older copies."""
        forget_modules(self.modules)
        for subfolder, origin in reversed(self.origins.items()):
            sys.path.insert(0, str(folder / subfolder))
            for place in (folder / subfolder).glob("**/"):
                original = Path(origin, place.relative_to(folder / subfolder))
                sys.path_importer_cache[str(place)] = _finder(place, original)
        invalidate_caches()

    def located(self, options: dict[str, Any], folder: Path) -> dict[str, Any]:
        """Return the options with the paths of the unpacked files."""
        return relocated(options, {role: folder / path for role, path in self.paths.items()})


def _finder(copies: Path, originals: Path) -> FileFinder:
    """Load the copies, but give each the `__file__` of its original, so that it finds the data beside it."""

    class Loader(SourceFileLoader):
        def exec_module(self, module: ModuleType) -> None:
            if (original := originals / Path(self.path).relative_to(copies)).is_file():
                module.__file__ = str(original)
            super().exec_module(module)

    return FileFinder(str(copies), (ExtensionFileLoader, EXTENSION_SUFFIXES), (Loader, SOURCE_SUFFIXES))
