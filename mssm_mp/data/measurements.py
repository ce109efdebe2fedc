"""Decides which of a table's columns of numbers are measurements, from their names and their first values.

What is surely no measurement is left out with a note. A guess gives a warning, and real doubt is an error.
"""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.errors import InputError
from mssm_mp.core.options import Reading
from mssm_mp.data.cells import number
from mssm_mp.data.choosing import asked_for, matching
from mssm_mp.data.column_names import Kind, could_name_a_sample, kind_of, mixed_quantities
from mssm_mp.data.labels import is_plainly_class, words_of
from mssm_mp.data.read_log import ReadLog, listed, quoted
from mssm_mp.data.resemblance import (
    ANOTHER_SCALE,
    Resemblance,
    are_class_codes,
    form_a_series,
    is_whole,
    named_alike,
)
from mssm_mp.data.summaries import is_statistic_of

# A column is compared with at most this many others.
_COMPARED = 40


@dataclass(frozen=True)
class Columns:
    """The columns of a table, as far as its first rows show them."""

    names: Sequence[str]
    """A name for every column. All are empty if the table has no header."""
    numeric: Sequence[int]
    """The positions of the columns that hold numbers."""
    numbers: Callable[[int], Floats]
    """Returns the first values of a column, with NaN where there is none."""
    after_labels: bool
    """Whether the rows have labels, so that the first columns of numbers may be further labels."""


@dataclass(frozen=True)
class Measurements:
    columns: list[int]
    others: dict[int, Kind] = field(default_factory=dict)
    """The columns that are not measurements. The columns that only a flag excludes are not among them."""
    chosen: bool = False
    """Whether the user named the columns to keep."""


def find_measurements(table: Columns, reading: Reading, log: ReadLog) -> Measurements:
    side, keep, drop = reading.choice_of_stored("columns")
    names, numeric = table.names, set(table.numeric)
    if reading.long_columns:
        return Measurements(sorted(numeric & matching(reading.long_columns[-1:], names)), chosen=True)
    dropped = matching(drop, names) & numeric
    # A long table has its samples' names in a column, and the flags are then meant for those.
    candidates = [j for j in table.numeric if j not in dropped] or list(table.numeric)
    kept = matching(keep, names).intersection(candidates)
    with np.errstate(all="ignore"):
        judge = _Judge(table, candidates, settled=reading.label_columns is not None)
        others = judge.by_name()
        others = {j: others[j] for j in sorted(others.keys() - asked_for(keep, names, others))}
        columns = [j for j in candidates if j not in others and (j in kept or not kept)]
        if not columns:
            columns = _last_resort(names, others, side)
            others = {j: kind for j, kind in others.items() if j not in set(columns)}
        for kind in dict.fromkeys(others.values()):
            if own := [names[j] for j in others if others[j] is kind and (j in kept or not kept)]:
                log.reshaped(f"Left out {listed(own)}: {kind.value} are not measurements.")
        if not kept:
            _refuse_mixture([names[j] for j in columns], names, side)
            for j in judge.by_look(columns, side, log):
                others[j] = Kind.IDENTIFIER
                columns.remove(j)
    if asked := dropped.union(j for j in candidates if kept and j not in kept):
        log.notes.append(f"Left out {listed([names[j] for j in sorted(asked)])}, as the flags ask.")
    return Measurements(columns, others, bool(kept))


def _last_resort(names: Sequence[str], others: dict[int, Kind], side: str) -> list[int]:
    """Return the columns to read from a table in which none is a measurement."""
    if Kind.TEST in others.values():
        raise InputError(
            f"It holds the results of a test ({listed([names[j] for j in others])}), and no samples. "
            f"Give the table of the samples' values, or name the columns that you want with --keep-{side}."
        )
    return [j for j, kind in others.items() if kind is Kind.P_VALUE] or list(others)[-1:]


def _refuse_mixture(names: list[str], header: Sequence[str], side: str) -> None:
    if patterns := mixed_quantities(names, header):
        more = f" (or {', '.join(patterns[1:4])})" if patterns[1:] else ""
        raise InputError(
            "Its columns hold several quantities, which cannot be added together. "
            f"Choose one, as with --keep-{side} {patterns[0]}{more}; '*' takes them all."
        )


class _Judge:
    def __init__(self, table: Columns, candidates: list[int], settled: bool) -> None:
        self.names, self.candidates, self.after_labels = table.names, candidates, table.after_labels
        self.numbers = cache(table.numbers)
        # With --label-columns, the user has said that the values start at the first of these columns.
        self.settled = table.numeric[0] if settled and table.numeric else None
        self.kinds = {j: kind for j, name in enumerate(self.names) if (kind := kind_of(name))}
        self.words = {j: words_of(self.names[j]) for j in self.kinds}
        self.plain = [j for j in candidates if j not in self.kinds]

    def by_name(self) -> dict[int, Kind]:
        """Return the columns whose values bear out what their names suggest."""
        found, leading = {}, self.after_labels
        for j in self.candidates:
            if j in self.kinds and j != self.settled and self._confirmed(j, leading):
                found[j] = self.kinds[j]
            else:
                leading = False
        return found

    def by_look(self, columns: list[int], side: str, log: ReadLog) -> list[int]:
        """Return the first columns that are surely identifiers, whatever their names. Doubt is an error."""
        found: list[int] = []
        named = any(self.names)
        for j in dict.fromkeys([*columns[:10], *columns[-10:]] if named else columns[:1]):
            rest = [other for other in columns[: _COMPARED + 1] if other != j and other not in found]
            leading = self.after_labels and j == columns[len(found)]
            if j == self.settled or not rest or not (leading or named) or self._named_as_a_sample(j, columns):
                continue
            sure = _are_identifiers(self._compare(j, rest), [self.names[other] for other in rest], leading)
            if sure is None:
                continue
            column = f"column {j + 1} ({quoted(self.names[j])})" if named else f"column {j + 1}"
            as_labels = f"--drop-{side} {shlex.quote(self.names[j])}" if named else f"--label-columns {j + 1}"
            as_values = f"--keep-{side} '*'" if named else f"--label-columns {j}"
            if sure == "yes" and leading:
                found.append(j)
                log.warn(
                    f"Took {column} for identifiers, because it holds distinct whole numbers unlike the rest. "
                    f"If it is a sample, give {as_values}."
                )
            elif sure == "yes" or (sure == "maybe" and leading):
                raise InputError(
                    f"Cannot tell if {column} is a sample: it holds distinct whole numbers unlike the rest. "
                    f"Give {as_labels}{f' or --label-columns {j + 1}' * (named and leading)} if they are "
                    f"identifiers, or {as_values} if they are values."
                )
            else:
                log.warn(
                    f"Took {column} for values, though it holds distinct whole numbers unlike the rest. "
                    f"If they are labels, give {f'--label-columns {j + 1}' if leading else as_labels}."
                )
        return found

    def _named_as_a_sample(self, j: int, columns: list[int]) -> bool:
        name = self.names[j]
        others = (self.names[other] for other in [*columns[:200], *columns[-200:]] if other != j)
        return bool(name) and (number(name) is not None or any(named_alike(name, other) for other in others))

    def _confirmed(self, j: int, leading: bool) -> bool:
        kind, words, values = self.kinds[j], self.words[j], self.numbers(j)
        values = values[np.isfinite(values)]
        match kind:
            case Kind.WEIGHT:
                return True
            case Kind.P_VALUE:
                return "log" in words or bool(((values >= 0) & (values <= 1)).all())
            case Kind.TEST:
                # T, B and F are also names of cells and of samples. Only limma and edgeR mean statistics.
                return self._has(Kind.P_VALUE) and (
                    len(words) > 2 or self._has(Kind.TEST, "ave expr|log cpm")
                )
            case Kind.STATISTIC:
                others = np.array([self.numbers(other) for other in self._summed()])
                return is_statistic_of(self.names[j], self.numbers(j), others)
            case Kind.CLASS if not (leading and words in ("label", "labels")):
                return self._holds_classes(j)
            case Kind.LENGTH if words in ("length", "len"):
                if self._has(Kind.LENGTH, "eff.*"):
                    return True
                traits = any(re.search("(?i)height|width|weight", name) for name in self.names[:100])
                long = bool(values.size and values.min() > 0 and np.median(values) >= 100)
                return (long or (leading and is_whole(values))) and (not traits or self._has_coordinates())
            case Kind.LENGTH:
                return True
            case Kind.PROPERTY if not could_name_a_sample(self.names[j]):
                return True
            case Kind.PROPERTY:
                spectra = self._has(kind, ".*m ?z.*") and self._has(kind, ".*(rt|retention).*")
                return spectra or (self._has(Kind.LENGTH) and (leading or not self._like_a_sample(j)))
            case Kind.COORDINATE if self._has_coordinates() or words == "width":
                return self._has_coordinates() and is_whole(values)
        # Away from the labels, a plain word such as "index" or "ID" needs the look of its values too.
        certain = leading or re.search("entrez|ncbi|ensembl|hgnc|gene ?id|. ids?$", words)
        if certain and not could_name_a_sample(self.names[j]):
            return is_whole(values)
        return is_whole(values) and not self._like_a_sample(j) and (leading or self._mostly_distinct(j))

    def _has(self, kind: Kind, words: str = ".*") -> bool:
        return any(own is kind and re.fullmatch(words, self.words[j]) for j, own in self.kinds.items())

    def _has_coordinates(self) -> bool:
        """Return whether the table names a chromosome, or has a start that is never past its end."""
        if self._has(Kind.COORDINATE, "(.* )?(chr|chrom|chromosome|seqnames?|strand)( .*)?"):
            return True
        start, end = (
            next((j for j in self.candidates if re.search(word, self.words.get(j, ""))), None)
            for word in ("start", "end|stop")
        )
        if start is None or end != start + 1 or (self.numbers(start) > self.numbers(end)).any():
            return False
        return bool(np.nanmin(self.numbers(start), initial=np.inf) > 0) and not (
            self._compare(start, self.plain).follows_others
        )

    def _holds_classes(self, j: int) -> bool:
        if not are_class_codes(self.numbers(j)):
            return False
        if is_plainly_class(self.names[j]):
            return True
        # A sample named Treatment stands beside a control, or has the same few values as the others.
        if any(re.match("(?i)control|ctrl", name) for name in self.names[:100]):
            return False
        few = [are_class_codes(self.numbers(other)) for other in self.plain[:_COMPARED]]
        return sum(few) < len(few) / 2

    def _summed(self) -> list[int]:
        """Return the columns of which a total or a mean would be taken."""
        short = (j for j in self.candidates if self.kinds.get(j) is Kind.TEST and len(self.words[j]) == 1)
        return [*self.plain, *short]

    def _like_a_sample(self, j: int) -> bool:
        return self._compare(j, self.plain).like_a_sample

    def _mostly_distinct(self, j: int) -> bool:
        look = self._compare(j, [])
        return look.distinct >= 0.9 * look.count

    def _compare(self, j: int, others: list[int]) -> Resemblance:
        column = self.numbers(j)
        rest = [self.numbers(other) for other in others[:_COMPARED]]
        return Resemblance(column, np.array(rest).reshape(len(rest), len(column)).T)


def _are_identifiers(look: Resemblance, other_names: list[str], leading: bool) -> str | None:
    """Return "yes", "maybe" or "unlikely" for a column that could hold identifiers, and otherwise None.

    A very deep sample is also distinct whole numbers on another scale. But it is high where the other samples
    are high, and its values spread as theirs do.
    """
    if not look.whole or look.count < 3 or look.distinct < 0.9 * look.count:
        return None
    if look.counts_up and look.count >= 8 and look.values[0] in (0, 1) and abs(look.correlation) < 0.99:
        return "yes" if leading else "unlikely"
    if look.values.min() <= 0 or look.follows_others:
        return None
    like_samples = look.others_agree or (all(other_names) and form_a_series(other_names))
    if look.scale < ANOTHER_SCALE or (look.others_differ_in_scale and not like_samples):
        if leading and look.others_agree and look.count >= 20 and look.correlation < 0.2 and look.scale > 3:
            return "maybe"
        return "unlikely" if leading and look.others_fractional and look.count >= 5 else None
    if look.spread < 1 / 10 or (look.increasing and look.count >= 8):
        return "yes"
    if like_samples and (look.others_fractional or look.others_agree or not look.spread_is_usual):
        return "yes"
    return "unlikely" if look.count < 8 and look.correlation >= 0.5 and look.spread_is_usual else "maybe"
