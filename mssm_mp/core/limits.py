"""Limits on the size of each submatrix."""

from dataclasses import dataclass

_NO_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class SizeLimits:
    """The sizes that each submatrix must keep to. Using fewer than K submatrices is always allowed."""

    min_rows: int = 1
    max_rows: int = _NO_LIMIT
    min_columns: int = 1
    max_columns: int = _NO_LIMIT

    @classmethod
    def of(
        cls,
        min_rows: int | None = None,
        max_rows: int | None = None,
        min_columns: int | None = None,
        max_columns: int | None = None,
    ) -> "SizeLimits":
        def lower(limit: int | None) -> int:
            return min(max(1, limit or 1), _NO_LIMIT)

        def upper(limit: int | None) -> int:
            return _NO_LIMIT if limit is None else min(limit, _NO_LIMIT)

        return cls(lower(min_rows), upper(max_rows), lower(min_columns), upper(max_columns))

    def allow(self, rows: int, columns: int) -> bool:
        return self.min_rows <= rows <= self.max_rows and self.min_columns <= columns <= self.max_columns

    def bind_rows(self, rows: int) -> bool:
        """Tell whether the limits rule out any number of rows, in a matrix that has this many."""
        return self.min_rows > 1 or self.max_rows < rows

    def bind_columns(self, columns: int) -> bool:
        return self.min_columns > 1 or self.max_columns < columns

    def bind(self, shape: tuple[int, ...]) -> bool:
        return self.bind_rows(shape[0]) or self.bind_columns(shape[1])

    def transposed(self) -> "SizeLimits":
        return SizeLimits(self.min_columns, self.max_columns, self.min_rows, self.max_rows)


NO_LIMITS = SizeLimits()
