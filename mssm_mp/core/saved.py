"""Reads whatever was saved as JSON: a result or a discovery."""

from typing import Any

from mssm_mp.core.discovery import KIND, Discovery
from mssm_mp.core.files import PathLike
from mssm_mp.core.result import Result, read_saved


def load(path: PathLike) -> Result | Any:
    """Read the result of `solve`, or of `discover`, that was saved as JSON.

    A type checker takes it for a `Result`. For a discovery, check `isinstance(found, Discovery)` first.
    """
    return read_saved(path, _rebuilt)


def _rebuilt(saved: Any) -> Result | Discovery:
    is_discovery = isinstance(saved, dict) and saved.get("kind") == KIND
    return Discovery.from_dict(saved) if is_discovery else Result.from_dict(saved)
