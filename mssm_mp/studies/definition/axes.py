"""Turns a table of a study file into all of its combinations of settings."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any

from mssm_mp.core.errors import InputError, MssmError

Settings = dict[str, Any]

# For these, a list or a table is one value.
_HOLD_SEVERAL = ("na_values", "seeds", "solver_options", "parameters")
_SUBTRACTED = {"threshold", "percentile"}


def combinations(table: Mapping[str, Any]) -> list[Settings]:
    """A list is an axis. So is a list of tables, whose settings go together and take precedence."""
    plain, joint = [], []
    for key, value in table.items():
        if not isinstance(value, list):
            plain.append([{key: value}])
        elif not value:
            raise InputError(f"The list {key} is empty. Fill it, or leave it out.")
        elif not all(isinstance(item, dict) for item in value):
            plain.append([{key: value}] if key in _HOLD_SEVERAL else [{key: item} for item in value])
        elif key in _HOLD_SEVERAL:
            plain.append([{key: item} for item in value])
        else:
            joint.append([settings for item in value for settings in combinations(item)])
    return [overlay(*parts) for parts in product(*plain, *joint)]


def overlay(*layers: Mapping[str, Any]) -> Settings:
    """The later layer wins. Its threshold also replaces an earlier percentile, and the reverse."""
    merged: Settings = {}
    for layer in layers:
        if _SUBTRACTED & layer.keys():
            merged = {key: value for key, value in merged.items() if key not in _SUBTRACTED}
        merged |= layer
    return merged


def varying(all_settings: Sequence[Settings]) -> list[str]:
    """The keys that do not have one value throughout."""
    keys = dict.fromkeys(key for settings in all_settings for key in settings)
    return [key for key in keys if any(other.get(key) != all_settings[0].get(key) for other in all_settings)]


def describe(factors: Mapping[str, Any], bare: Sequence[str] = ("data",)) -> str:
    """`k=2, noise=0.5`. The values of the `bare` keys speak for themselves."""
    return ", ".join(str(value) if key in bare else f"{key}={value}" for key, value in factors.items())


def seeds_of(value: Any) -> list[int]:
    """A count, for the seeds from 0, or a list of them."""
    seeds = list(range(value)) if type(value) is int and value <= 10**6 else value
    if not (isinstance(seeds, list) and seeds and all(type(s) is int and 0 <= s < 2**31 for s in seeds)):
        raise InputError(f"seeds must be a count from 1 to a million, or a list of seeds, not {value!r}.")
    return list(dict.fromkeys(seeds))


def names_of(key: str, value: Any) -> list[str]:
    """One piece of text, or a list of them."""
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{key} must be text in quotes, or a list of it, not {value!r}.")
    return names


@contextmanager
def within(place: object) -> Iterator[None]:
    """Says where in the file a mistake is."""
    try:
        yield
    except MssmError as error:
        raise type(error)(f"{place}: {error}") from error
