"""What a column's name says about it, and the labels of a matrix that has none."""

import re

_IDENTIFIERS = (
    "id|ids|ref|name|names|label|labels|index|idx|key|no|nr|num|number|code|symbol|symbols|accession|"
    "description|row|rows|gene|genes|probe|probes|probeset|orf|locus|feature|features|transcript|protein|"
    "entrez|ensembl|geneid|entrezid|entrezgene|probeid|rowname|rownames|gid|uid|yorf|hugo|unnamed"
)
# These head a table's first column, but further on they may well name a sample.
_CORNERS = "sample|samples|patient|subject|cell|item|time|timepoint|condition|country|year"
# Numbers that describe a gene, as featureCounts, BED and Cluster's files hold them.
_ANNOTATIONS = "chr|chrom|chromosome|start|end|stop|strand|length|position|pos|gweight|gorder"


def positions(count: int) -> list[str]:
    return list(map(str, range(count)))


def names_identifiers(name: str) -> bool:
    """Whether a column of this name holds labels, even where they are written as numbers."""
    words = _words(name)
    if not words:
        return name.strip() == "#"
    return (
        words == ["unnamed", "0"]
        or words[-1] in ("id", "ids", "name", "symbol")
        or all(re.fullmatch(f"{_IDENTIFIERS}|set", word) for word in words)
    )


def names_corner(name: str) -> bool:
    """Whether a line that starts with this is a header."""
    return names_identifiers(name) or bool(re.fullmatch(_CORNERS, " ".join(_words(name))))


def names_annotation(name: str) -> bool:
    return names_identifiers(name) or bool(re.fullmatch(f"(gene )?({_ANNOTATIONS})", " ".join(_words(name))))


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name).lower())
