"""A `Matrix` from an object in memory: an array, nested lists, a DataFrame, a sparse matrix or AnnData."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from mssm_mp.core.arrays import Floats, row_chunks
from mssm_mp.core.errors import InputError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Reading
from mssm_mp.data.cells import Spelling
from mssm_mp.data.labels import TEXT_SHARE, is_identifier_name, positions
from mssm_mp.data.size import check_size

# These reading options apply to every source. `finish` carries them out.
COMMON_OPTIONS = ("transpose", "na_values")
# NumPy's codes for booleans, integers and floats.
REAL_KINDS = "biuf"


def from_object(data: Any, reading: Reading) -> Matrix:
    """Convert an object in memory to a `Matrix`.

    The types of other libraries are recognised by their attributes, so that we need not import them.
    """
    spelling = Spelling(reading.na_values)
    if isinstance(data, Matrix):
        checked = labelled(_floats(data.values, spelling), data.row_labels, data.column_labels)
        return replace(checked, source=data.source, notes=data.notes, read_options=data.read_options)
    if hasattr(data, "obs_names"):
        check_size(*data.shape)
        if data.X is None:
            raise InputError("The AnnData has no X. Pass one of its layers, as data.to_df(layer=NAME).")
        return labelled(_floats(data.X, spelling), data.obs_names, data.var_names)
    if hasattr(data, "to_pandas"):
        data = data.to_pandas()
    if hasattr(data, "iloc") and data.ndim == 2:
        return _from_frame(data, spelling, reading)
    return labelled(_floats(data, spelling))


def labelled(
    values: Floats, rows: Iterable[Any] | None = None, columns: Iterable[Any] | None = None
) -> Matrix:
    row_labels, column_labels = (
        positions(size) if labels is None else list(map(_label, labels))
        for labels, size in zip((rows, columns), values.shape, strict=True)
    )
    if (len(row_labels), len(column_labels)) != values.shape:
        raise InputError(
            f"There are {len(row_labels)} row labels and {len(column_labels)} column labels "
            f"for a matrix of {values.shape[0]} × {values.shape[1]}."
        )
    return Matrix(values, row_labels, column_labels)


def finish(matrix: Matrix, reading: Reading) -> Matrix:
    """Apply the reading options that hold for every source, and record those that were given."""
    values, rows, columns = matrix.values, matrix.row_labels, matrix.column_labels
    codes = Spelling(reading.na_values).missing_numbers
    if codes:
        values = values.copy()
        for chunk in row_chunks(*values.shape):
            values[chunk][np.isin(values[chunk], codes)] = np.nan
    options = matrix.read_options | reading.given()
    if reading.transpose:
        values, rows, columns = values.T, columns, rows
        options["transpose"] = not matrix.read_options.get("transpose")
    return replace(matrix, values=values, row_labels=rows, column_labels=columns, read_options=options)


def _label(label: Any) -> str:
    return " ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _check_shape(shape: tuple[int, ...], data: Any) -> None:
    if not shape:
        raise InputError(
            f"A {type(data).__name__} is no matrix. Give a path, an array, a DataFrame or a sparse matrix."
        )
    if len(shape) != 2:
        hint = " For a single row, pass [row]." if len(shape) == 1 and shape[0] else ""
        raise InputError(f"A matrix has 2 dimensions, and this has {len(shape)}: its shape is {shape}.{hint}")
    if 0 in shape:
        raise InputError(f"The matrix is empty: it has {shape[0]} rows and {shape[1]} columns of numbers.")
    check_size(*shape)


def _floats(data: Any, spelling: Spelling) -> Floats:
    """Return the data as an array of float64. If it is one already, it is not copied."""
    if hasattr(data, "shape"):
        _check_shape(tuple(data.shape), data)
    if hasattr(data, "to_memory"):
        data = data.to_memory()
    if hasattr(data, "toarray"):
        data = (data.astype(np.float64) if data.dtype.kind in REAL_KINDS else data).toarray()
    if isinstance(data, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(data), np.nan, _floats(data.data, spelling))
    try:
        array = np.asarray(data)
    except ValueError as error:
        raise InputError("The rows differ in length. Fill the short ones with NaN.") from error
    _check_shape(array.shape, data)
    if array.dtype.kind in REAL_KINDS:
        return array.astype(np.float64, copy=False)
    if array.dtype.kind not in "OUT":
        raise InputError(f"The matrix holds {array.dtype} values. It needs real numbers.")
    return np.column_stack([_parsed(column, spelling, j) for j, column in enumerate(array.T)])


def _parsed(cells: Any, spelling: Spelling, column: object) -> Floats:
    numbers = [spelling.value_of(cell) for cell in cells]
    if None in numbers:
        row = numbers.index(None)
        raise InputError(
            f"Row {row}, column {column!r} holds {str(cells[row])[:40]!r}, which is not a number. "
            "If it marks a missing cell, give it to --na-values; labels belong in a DataFrame's index."
        )
    return np.array(numbers, dtype=np.float64)


def _from_frame(frame: Any, spelling: Spelling, reading: Reading) -> Matrix:
    _check_shape(frame.shape, frame)
    names = list(map(_label, frame.columns))
    numeric = [dtype.kind in REAL_KINDS for dtype in frame.dtypes]
    unindexed = frame.index.name is None and frame.index.dtype.kind in "iu"
    if reading.label_columns is not None:
        label_columns = list(range(min(reading.label_columns, len(names))))
    else:
        label_columns = [
            j for j, is_numeric in enumerate(numeric) if not is_numeric and _is_text(frame, j, spelling)
        ]
        if unindexed and not label_columns and len(names) > 1 and is_identifier_name(names[0]):
            label_columns = [0]
    kept = sorted(set(range(len(names))) - set(label_columns))
    _check_shape((len(frame), len(kept)), frame)

    rows, notes = frame.index, []
    if label_columns and (unindexed or reading.row_labels):
        name_column = (
            chosen_column(reading.row_labels, {j: names[j] for j in label_columns})
            if reading.row_labels
            else label_columns[0]
        )
        rows = frame.iloc[:, name_column]
        notes.append(f"Rows are named by the column {names[name_column]!r}.")
        label_columns.remove(name_column)
    if label_columns:
        notes.append(f"Left out the label columns {', '.join(repr(names[j]) for j in label_columns)}.")

    if (
        len(kept) == len(names)
        and all(isinstance(dtype, np.dtype) for dtype in frame.dtypes)
        and all(numeric)
    ):
        values = frame.to_numpy(dtype=np.float64)
    else:
        values = np.empty((len(frame), len(kept)), order="F")
        for target, j in enumerate(kept):
            cells = frame.iloc[:, j]
            values[:, target] = (
                cells.to_numpy(dtype=np.float64, na_value=np.nan)
                if numeric[j]
                else _parsed(cells.to_numpy(dtype=object, na_value=None), spelling, names[j])
            )
    return replace(labelled(values, rows, [names[j] for j in kept]), notes=notes)


def _is_text(frame: Any, column: int, spelling: Spelling) -> bool:
    """Return whether a column of the DataFrame holds labels, judged by its name and its share of words.

    A column with only a few words among its numbers holds values, and those words are reported as errors.
    """
    cells = frame.iloc[:, column].dropna().tolist()[:1000]
    words = sum(isinstance(cell, str) and spelling.value_of(cell) is None for cell in cells)
    return words > TEXT_SHARE * len(cells) or is_identifier_name(_label(frame.columns[column]))


def chosen_column(wanted: str, names: dict[int, str]) -> int:
    """Return the position of the column that `--row-labels` names. `names` maps positions to names."""
    for column, name in [*names.items(), *((column, str(column + 1)) for column in names)]:
        if name == wanted:
            return column
    known = ", ".join(repr(name or column + 1) for column, name in names.items()) or "none"
    raise InputError(f"--row-labels {wanted!r} is not a label column. The label columns are: {known}.")
