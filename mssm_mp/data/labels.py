"""Recognises label columns by their names, and makes labels for a matrix that has none."""

import re

# A column holds labels if more than this share of its cells are words. Fewer words are errors among numbers.
TEXT_SHARE = 0.8

_IDENTIFIERS = (
    "id|ids|ref|name|names|label|labels|index|idx|key|no|nr|num|number|code|symbol|symbols|accession|"
    "description|row|rows|gene|genes|probe|probes|probeset|orf|locus|feature|features|transcript|protein|"
    "entrez|ensembl|geneid|entrezid|entrezgene|probeid|rowname|rownames|gid|uid|yorf|hugo|unnamed"
)
# These words often name a table's first column. In a later column they may name a sample.
_CORNERS = "sample|samples|patient|subject|cell|item|time|timepoint|condition|country|year"
# In featureCounts, BED and Cluster files, these columns describe a gene and are not measurements.
_ANNOTATIONS = "chr|chrom|chromosome|start|end|stop|strand|length|position|pos|gweight|gorder"


def positions(count: int) -> list[str]:
    return list(map(str, range(count)))


def is_identifier_name(name: str) -> bool:
    """Return whether a column with this name holds labels, even if they are written as numbers."""
    words = _words(name)
    if not words:
        return name.strip() == "#"
    return (
        words == ["unnamed", "0"]
        or words[-1] in ("id", "ids", "name", "symbol")
        or all(re.fullmatch(f"{_IDENTIFIERS}|set", word) for word in words)
    )


def is_corner_name(name: str) -> bool:
    """Return whether this name is typical of a table's top left cell, so that its line is a header."""
    return is_identifier_name(name) or bool(re.fullmatch(_CORNERS, " ".join(_words(name))))


def is_annotation_name(name: str) -> bool:
    return is_identifier_name(name) or bool(re.fullmatch(f"(gene )?({_ANNOTATIONS})", " ".join(_words(name))))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name).lower())
