"""Writes a random matrix in a random dialect of text, and damages files at random."""

import csv
import gzip
import io
from typing import NamedTuple

import numpy as np

PIECES = [
    *(mark.encode() for mark in ",,;\t\t |\n\n\r\"'#%!{}?=^@*[\0\x1f\\"),
    *(
        b"1",
        b"0",
        b"-3",
        b"0.5",
        b"1,5",
        b"1e999",
        b"inf",
        b"NA",
        b"TRUE",
        b"9" * 30,
        b"9" * 5000,
        b"\xff",
        "²".encode(),
    ),
    *(
        b"gene",
        b"sample",
        b"Label",
        b"Total",
        b"GWEIGHT",
        b"EWEIGHT",
        b"start",
        b"end",
        b"pvalue",
        b"N_unmapped",
    ),
]
OPTIONS = [
    *({"header": value} for value in (True, False, 2)),
    *({"label_columns": value} for value in (0, 1, 2)),
    *({"transpose": True}, {"top_rows": 2}, {"row_labels": 2}, {"decimal": "comma"}, {"sep": "space"}),
    *({"keep_columns": "s*"}, {"drop_columns": "sA"}, {"keep_rows": "Q*"}, {"pivot": "gene,sample,value"}),
    {"na_values": "0"},
]


class Written(NamedTuple):
    content: bytes
    values: np.ndarray
    rows: list[str]
    columns: list[str]
    annotations: dict[str, list[str]]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def random_table(rng):
    """Return a table as some program might write it, with what a right reading gives."""
    height, width = rng.integers(3, 25), rng.integers(3, 8)
    values = pick(
        rng,
        [
            rng.poisson(rng.lognormal(3, 2, (height, 1)), (height, width)),
            rng.normal(0, 9, (height, width)).round(4),
        ],
    )
    values = values.astype(float)
    values[1:, 1:][rng.random((height - 1, width - 1)) < pick(rng, [0, 0, 0.1])] = np.nan
    rows = [
        pick(rng, ["g{}", "ENSG{:011}.4", "{}_at", "é {}", 'a,b;"{}"', "N_ras{}", "TOTAL{}"]).format(i)
        for i in range(height)
    ]
    name = pick(rng, ["s{}", "WT_{}", "{}", "day {}", "GSM90{}"])
    columns = [name.format(j + 1) for j in range(width)]
    separator = pick(rng, "\t,;| ")
    decimal = "." if separator in ", " else pick(rng, ".,")
    missing = pick(rng, ["NA", "NaN", "null", *[""] * (separator != " ")])

    def cell(value):
        # With three decimals, a comma could also group thousands.
        return missing if np.isnan(value) else f"{value:.4f}".removesuffix(".0000").replace(".", decimal)

    annotations = {}
    if rng.random() < 0.15:
        lines = [["gene", "sample", "value"]]
        lines += [[rows[i], columns[j], cell(values[i, j])] for j in range(width) for i in range(height)]
    else:
        extras = pick(rng, [{}, {}, {"Length": 900}, {"Entrez_Gene_Id": 7157, "eff_length": 700}])
        blank = ["NA"] * len(extras)
        lines = [["gene", *extras, *columns]]
        if rng.random() < 0.3:
            annotations["Class"] = [pick(rng, ["sick", "well"]) for _ in columns]
            lines.append(["Class", *blank, *annotations["Class"]])
        lines += [
            [row, *(str(base + 7 * i) for base in extras.values()), *map(cell, values[i])]
            for i, row in enumerate(rows)
        ]
        if rng.random() < 0.3:
            lines.append(["__no_feature", *blank, *["90000"] * width])
    text = io.StringIO()
    ending = pick(rng, ["\n", "\r\n", "\r"])
    text.write(pick(rng, ["", "", "# made up, at 12:30" + ending, ending]))
    quoting = pick(rng, [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(lines)
    content = text.getvalue().encode(pick(rng, ["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return Written(
        gzip.compress(content) if rng.random() < 0.1 else content, values, rows, columns, annotations
    )


def damaged(rng, content):
    """Insert, delete, repeat or cut off a few pieces."""
    for _ in range(rng.integers(1, 6)):
        at, length = rng.integers(len(content) + 1), pick(rng, [1, 1, 3, 10, 40])
        before, piece, after = content[:at], content[at : at + length], content[at + length :]
        changes = [pick(rng, PIECES) + piece, pick(rng, PIECES), b"", piece * 2]
        content = before if rng.random() < 0.03 else before + pick(rng, changes) + after
    return content


def random_options(rng):
    return {name: value for _ in range(pick(rng, [0, 0, 1, 2])) for name, value in pick(rng, OPTIONS).items()}
