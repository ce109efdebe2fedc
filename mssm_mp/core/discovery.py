"""What `discover` returns, and its JSON form."""

import json
from dataclasses import asdict, dataclass, field, fields
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Literal

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.matrix import Matrix

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 1
KIND = "discovery"
# As for a `Result`, the code that shows a discovery is named here and loaded only when it is used.
_REPORTS = "mssm_mp.reports"

TableName = Literal["members", "submatrices", "samples", "associations"]


@dataclass(frozen=True)
class SignedSubmatrix:
    """Rows that are high or low together in some columns. Positions count from 0 in the matrix as read."""

    rows: list[int]
    columns: list[int]
    row_labels: list[str]
    column_labels: list[str]
    signs: list[int]
    """For each row, +1 if it is high in these columns, and −1 if it is low."""
    differences: list[float]
    """For each row, its mean in these columns less its mean in the others, after the preparation."""
    score: float
    p_value: float
    mean: float
    """The mean of its cells as they were read, by which `report` recognises the file."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)


@dataclass(frozen=True)
class Association:
    """One annotation, tested against the columns of one submatrix. Samples that lack it are left out."""

    submatrix: int
    """The submatrix's number, from 1."""
    annotation: str
    level: str | None
    """The category that is most over-represented, or None if the annotation is numeric."""
    inside: float
    """In the submatrix's columns: the share that have the level, or the median of a numeric annotation."""
    outside: float
    """The same in the other columns."""
    p_value: float
    q_value: float
    """The p-value after the Benjamini–Hochberg correction over every submatrix and annotation."""


@dataclass(frozen=True, repr=False)
class Discovery:
    """The submatrices that passed the test of significance, the strongest first."""

    shape: tuple[int, int]
    status: str
    """`finished`, `time_limit` or `interrupted`."""
    seconds: float
    submatrices: list[SignedSubmatrix]
    alpha: float
    values: str
    """What the values were taken to be: `counts`, `intensities` or `logarithms`."""
    preparation: list[str]
    """What was done to the values, in sentences."""
    shuffled_scores: list[float]
    """The best score in each shuffled matrix."""
    untested: list[SignedSubmatrix] = field(default_factory=list)
    """If the run was stopped, what it had found and could not yet accept or reject."""
    associations: list[Association] = field(default_factory=list)
    annotations: dict[str, list[str]] = field(default_factory=dict)
    """Each annotation has a text for every column, or ""."""
    column_labels: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)
    source: str | None = None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What the reader understood of the file."""
    # The heat map needs the whole matrix. A saved discovery does not hold it.
    _matrix: Matrix | None = field(default=None, compare=False)

    @property
    def _labels(self) -> tuple[list[str], list[str]] | None:
        return None if self._matrix is None else (self._matrix.row_labels, self._matrix.column_labels)

    def __repr__(self) -> str:
        return f"Discovery({self.status}, submatrices={[submatrix.shape for submatrix in self.submatrices]})"

    def to_dict(self) -> dict[str, Any]:
        """Return what `to_json` writes, as a dictionary."""
        saved = {f.name: getattr(self, f.name) for f in fields(self) if not f.name.startswith("_")}
        saved["shape"] = list(self.shape)
        for name in _PARTS:
            saved[name] = [asdict(part) for part in saved[name]]
        return {"format": FORMAT, "kind": KIND, **saved}

    def to_json(self) -> str:
        """Return the JSON text that `mssm_mp.load` reads."""
        return json.dumps(self.to_dict(), allow_nan=False)

    @classmethod
    def from_dict(cls, saved: dict[str, Any]) -> "Discovery":
        """Rebuild a discovery from what `to_dict` returned."""
        if not isinstance(saved, dict) or saved.get("kind") != KIND:
            raise InputError("This is not a discovery of mssm-mp.")
        if saved.get("format") != FORMAT:
            raise InputError(
                f"The discovery has format {saved.get('format')!r}, not {FORMAT}. Upgrade mssm-mp."
            )
        known = {f.name: saved[f.name] for f in fields(cls) if f.name in saved and not f.name.startswith("_")}
        try:
            known["shape"] = tuple(known["shape"])
            for name, part in _PARTS.items():
                known[name] = [part(**{f.name: one[f.name] for f in fields(part)}) for one in known[name]]
            return cls(**known)
        except (KeyError, TypeError) as error:
            raise InputError(f"The discovery is damaged: {error!r}.") from error

    def to_frame(self, table: TableName = "members") -> "pd.DataFrame":
        """Return one of the four tables as a pandas DataFrame. Submatrices count from 1."""
        import pandas as pd

        header, rows = resolve_name(f"{_REPORTS}.discovery_tables:table")(self, table)
        return pd.DataFrame(rows, columns=header)

    def save(self, path: PathLike, table: TableName = "members") -> None:
        """Write it as .json, .html, .png or .svg, or write one of its tables as .csv or .tsv."""
        resolve_name(f"{_REPORTS}.output:save")(self, path, table=table)

    def _repr_html_(self) -> str:
        return resolve_name(f"{_REPORTS}.pages.discovery_page:notebook_view")(self)


_PARTS: dict[str, type] = {
    "submatrices": SignedSubmatrix,
    "untested": SignedSubmatrix,
    "associations": Association,
}
