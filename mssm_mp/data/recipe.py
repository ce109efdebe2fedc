"""The parameters of the generators. They are checked here, without making a matrix."""

from collections.abc import Iterator
from dataclasses import make_dataclass
from itertools import product
from typing import Annotated, Any, TypedDict, get_args

from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options import MAX_K, OptionGroup, flag_name, option, split
from mssm_mp.core.options.signature import Function, Keyword, showing

# The parameters that each generator takes besides a seed, with their defaults.
DEFAULTS: dict[str, dict[str, Any]] = {
    "single": {"rows": 100, "columns": 20, "p": 0.3, "implant_mean": 1.0, "background_mean": -3.0},
    "disjoint": {"rows": 100, "columns": 100, "k": 2, "scenario": 1, "size": 1.0},
    "cover": {
        "rows": 400,
        "columns": 400,
        "k": 2,
        "overlap": 0.0,
        "noise": 0.5,
        "implant_rows": 50,
        "implant_columns": 50,
    },
    "shifted": {"rows": 40, "columns": 40, "k": 2, "p": 0.2, "positive": 0.5},
}


class RecipeKeywords(TypedDict, total=False):
    """The keywords of `generate`, each with its type and its declaration. None stands for the default."""

    rows: Annotated[int | None, option(None, int, "Rows of the matrix.", low=1, high=2**31 - 1)]
    columns: Annotated[int | None, option(None, int, "Columns of the matrix.", low=1, high=2**31 - 1)]
    k: Annotated[int | None, option(None, int, "Submatrices to implant; not for single.", low=1, high=MAX_K)]
    seed: Annotated[int | None, option(0, int, "Seed of every random choice.", low=0)]
    p: Annotated[
        float | None,
        option(
            None,
            float,
            "single: each line's chance to be in. shifted: an implant's share of cells.",
            low=0,
            high=1,
        ),
    ]
    implant_mean: Annotated[float | None, option(None, float, "single: mean of the implanted cells.")]
    background_mean: Annotated[float | None, option(None, float, "single: mean of the other cells.")]
    scenario: Annotated[
        int | None, option(None, int, "disjoint: 1 to 5, or 6 for the second data set.", low=1, high=6)
    ]
    size: Annotated[
        float | None, option(None, float, "disjoint: an implant spans size / K of each side.", low=0, high=1)
    ]
    overlap: Annotated[
        float | None,
        option(None, float, "cover: least share of an implant that lies on an earlier one.", low=0, high=1),
    ]
    noise: Annotated[float | None, option(None, float, "cover: standard deviation of the noise.", low=0)]
    implant_rows: Annotated[int | None, option(None, int, "cover: mean rows of an implant.", low=1)]
    implant_columns: Annotated[int | None, option(None, int, "cover: mean columns of an implant.", low=1)]
    positive: Annotated[
        float | None, option(None, float, "shifted: share of cells that are positive.", low=0, high=1)
    ]


# A type checker needs the TypedDict, while the checks and the command line need an option group.
Recipe = make_dataclass(
    "Recipe",
    [(name, get_args(hint)[0], get_args(hint)[1]) for name, hint in RecipeKeywords.__annotations__.items()],
    bases=(OptionGroup,),
    frozen=True,
)


def lists_parameters(function: Function) -> Function:
    """Show `help()` the parameters that the function takes as `**parameters`, with each one's defaults."""
    keywords = []
    for name, hint in RecipeKeywords.__annotations__.items():
        annotation, declared = get_args(hint)
        defaults = ", ".join(f"{own[name]:g} for {kind}" for kind, own in DEFAULTS.items() if name in own)
        explanation = f"{declared.metadata['flag'].help} Default: {defaults or declared.default}."
        keywords.append(Keyword(name, annotation, declared.default, explanation))
    return showing(function, keywords)


def recipe(generator: str, **parameters: Any) -> dict[str, Any]:
    """Check the generator's parameters, and return all of them with the defaults filled in."""
    if not isinstance(generator, str) or generator not in DEFAULTS:
        raise unknown("generator", generator, DEFAULTS)
    filled = DEFAULTS[generator] | {"seed": 0}
    for name, value in split(parameters, Recipe)[0].given().items():
        if name not in filled:
            taken = ", ".join(map(flag_name, filled))
            raise InputError(f"The generator {generator} has no {flag_name(name)}. It takes: {taken}.")
        filled[name] = value
    for side in ("rows", "columns"):
        if filled.get(f"implant_{side}", 0) > filled[side]:
            raise InputError(
                f"An implant of {filled[f'implant_{side}']} {side} does not fit in {filled[side]}. "
                f"Lower --implant-{side}."
            )
        if generator == "disjoint" and filled["k"] > filled[side]:
            raise InputError(f"{filled['k']} implants do not fit in {filled[side]} {side}. Lower -k.")
    return filled


def table_4_1() -> Iterator[dict[str, Any]]:
    """Yield the 1,620 settings of the thesis's Table 4.1, as keywords of `generate("cover", ...)`."""
    shapes, implants = ((800, 200), (640, 250), (400, 400)), ((35, 70), (50, 50))
    for shape, k, overlap, noise, implant, seed in product(
        shapes, (2, 4, 8), (0.0, 0.3, 0.6), (0.0, 0.5, 1.0), implants, range(10)
    ):
        yield dict(
            zip([*DEFAULTS["cover"], "seed"], (*shape, k, overlap, noise, *implant, seed), strict=True)
        )
