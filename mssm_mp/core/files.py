"""Writes files so that a reader never sees half of one, and an old one is never lost."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from mssm_mp.core.errors import InputError

PathLike = str | os.PathLike[str]

Outputs = PathLike | Iterable[PathLike]
"""One path to write to, or several."""

RESULT_ENDINGS = (".json", ".csv", ".tsv", ".html", ".png", ".svg")


def as_paths(output: Outputs) -> list[PathLike]:
    return [output] if isinstance(output, str | os.PathLike) else list(output)


def check_outputs(
    paths: Iterable[PathLike], endings: Iterable[str] | None = RESULT_ENDINGS, inputs: Iterable[object] = ()
) -> None:
    """Check that each path can be written, has one of the endings, and is none of the inputs."""
    sources = [Path(source).expanduser() for source in inputs if isinstance(source, str | os.PathLike)]
    for path in paths:
        target = check_writable(path)
        if endings is not None and target.suffix.lower() not in endings:
            raise InputError(f"Cannot tell what to write to {path}. End it in one of: {', '.join(endings)}.")
        if target.exists() and any(source.exists() and target.samefile(source) for source in sources):
            raise InputError(f"{path} is an input, and writing would destroy it. Choose another name.")


def check_writable(path: PathLike) -> Path:
    """Try the path now, so that a long solve does not end in a failure to write."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"Cannot write {target}: it is a folder.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: the folder {target.parent} does not exist.")
    probe = _beside(target)
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from error
    return target


@contextmanager
def atomic(path: PathLike) -> Iterator[Path]:
    """Give a temporary path with the same ending, which replaces `path` if the block succeeds."""
    target = Path(path).expanduser().resolve()
    temporary = _beside(target)
    try:
        yield temporary
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def _beside(target: Path) -> Path:
    return target.with_name(f".{uuid.uuid4().hex}.partial{target.suffix}")
