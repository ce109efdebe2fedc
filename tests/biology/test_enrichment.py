import gzip
import json
from itertools import zip_longest

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mssm_mp
from mssm_mp import InputError, MssmWarning
from mssm_mp.biology.background import Background
from mssm_mp.biology.gene_sets import as_gene_sets

pytestmark = pytest.mark.filterwarnings("error::mssm_mp.MssmWarning")

GENES = [f"G{i}" for i in range(100)]
FRAME = pd.DataFrame(np.where(np.arange(100)[:, None] < 10, [[1.0, 1.0]], -1.0), GENES)
SETS = {"first": [*GENES[:8], "absent"], "rest": GENES[9:60], "last": GENES[90:], "foreign": ["other"]}


@pytest.fixture(scope="module")
def result():
    return mssm_mp.solve(FRAME, method="cpgc")


def test_it_agrees_with_fisher_s_test_and_the_step_up_rule():
    rng = np.random.default_rng(0)
    for _ in range(10):
        sets = {f"set{s}": rng.choice(GENES, rng.integers(1, 100), replace=False) for s in range(12)}
        rows = rng.choice(100, rng.integers(1, 100), replace=False)
        chosen = {GENES[row] for row in rows}
        p = {}
        for name, genes in sets.items():
            both = len(chosen & set(genes))
            cells = [[both, len(chosen) - both], [len(genes) - both, 100 - len(chosen | set(genes))]]
            p[name] = stats.fisher_exact(cells, alternative="greater").pvalue
        ranked = sorted(p.values())
        terms = Background(GENES, as_gene_sets(sets)).test(rows)
        assert {term.name for term in terms} == {name for name, genes in sets.items() if chosen & set(genes)}
        for term in terms:
            q = min(12 * value / rank for rank, value in enumerate(ranked, 1) if value >= p[term.name])
            assert (term.p_value, term.q_value) == pytest.approx((p[term.name], q), rel=1e-9)
            assert set(term.genes) == chosen & set(sets[term.name])


def test_the_background_is_the_matrix_s_own_rows(result):
    found = mssm_mp.enrich(result, gene_sets=SETS)
    ((term,),) = found.significant
    assert (term.name, term.overlap, term.set_size, term.expected) == ("first", 8, 8, 0.8)
    assert term.p_value == pytest.approx(stats.hypergeom.sf(7, 100, 8, 10), rel=1e-9)
    assert term.q_value == pytest.approx(3 * term.p_value, rel=1e-9)
    assert (found.genes, found.matched, found.sets) == (100, 69, 3)


def test_a_gene_on_several_rows_counts_once():
    (term,) = Background(["a", "a", "a", "b"], as_gene_sets({"set": ["a"]})).test([0, 1])
    assert (term.overlap, term.p_value) == (1, pytest.approx(0.5))


def test_names_that_do_not_match_are_reported(result):
    foreign = [f"ENSG{i}" for i in range(200)]
    with pytest.raises(InputError, match=r"Only 0 of the matrix's 100 row names.*'G31', 'G54'.*'ENSG1'"):
        mssm_mp.enrich(result, gene_sets={"set": ["ENSG1"]})
    with pytest.raises(InputError, match="Only 2 of the matrix's 100 row names"):
        mssm_mp.enrich(result, gene_sets={"set": [*foreign, "G1", "G2"]})
    with pytest.warns(MssmWarning, match="Only 2 of the matrix's 100 row names"):
        assert mssm_mp.enrich(result, gene_sets={"small": ["G1", "G2"]}).matched == 2
    lower = {name: [gene.lower() for gene in genes] for name, genes in SETS.items()}
    with pytest.warns(MssmWarning, match="without regard to case"):
        assert mssm_mp.enrich(result, gene_sets=lower).terms == mssm_mp.enrich(result, gene_sets=SETS).terms


def test_from_files_to_files(result, tmp_path):
    gmt = "".join("\t".join([name, "=about", *genes, "\r\n"]) for name, genes in SETS.items())
    (tmp_path / "sets.gmt.gz").write_bytes(gzip.compress(gmt.encode("utf-8-sig")))
    result.save(tmp_path / "result.json")
    outputs = [tmp_path / "terms.csv", tmp_path / "terms.json"]
    found = mssm_mp.enrich(tmp_path / "result.json", FRAME, tmp_path / "sets.gmt.gz", output=outputs)
    pd.testing.assert_frame_equal(pd.read_csv(outputs[0]), found.to_frame().assign(description="'=about"))
    assert json.loads(outputs[1].read_text())["terms"][0][0]["genes"] == GENES[:8]
    with pytest.raises(InputError, match="Give the data"):
        mssm_mp.enrich(tmp_path / "result.json", gene_sets=SETS)


UP, REST = GENES[:8], GENES[20:60]
PAIRS = [*(("up", gene) for gene in UP), *(("rest", gene) for gene in REST)]


def lines(pattern, header=None):
    """Write a table with a line for each pair of a term and a gene."""
    rows = (pattern.format(term=term, gene=gene, n=n + 1) for n, (term, gene) in enumerate(PAIRS))
    return "\n".join([*filter(None, [header]), *rows])


@pytest.mark.parametrize(
    ("text", "description"),
    [
        ("\t".join(["up", *UP]) + "\n" + "\t".join(["rest", *REST]), ""),
        ("\t".join(["up", "", *UP, ""]) + "\n" + "\t".join(["rest", "", *REST, ""]), ""),
        ("\t".join(["up", "GO:1", *UP]) + "\n" + "\t".join(["rest", "GO:2", *REST]), "GO:1"),
        ("up\trest\nhigh\tlow\n" + "\n".join(map("\t".join, zip_longest(UP, REST, fillvalue=""))), "high"),
        (f"up\t{','.join(UP)}\nrest\t{','.join(REST)}", ""),
        (lines("{term}\t{gene}"), ""),
        (lines("{gene}\t{term}"), ""),
        (lines("{term}\t{gene}") + "\tonly this line has a name", ""),
        (lines("{term},{gene}", "term,gene"), ""),
        (lines("{term} {gene}"), ""),
        (lines("{term}\t{gene}", "#Pathway\tSymbol"), ""),
        (lines("{term}\t{gene}", "what\twho"), ""),
        (lines("{term}\t{gene}\tall {term}"), "all up"),
        (lines("{term}\tall {term}\t{gene}"), "all up"),
        (lines("{gene}\t{term}\tall {term}"), "all up"),
        (lines("{term}\tall {term}\t{gene}", "term\tname\tgene"), "all up"),
        (lines("{gene}\t{term}\tall {term}", "Gene stable ID\tGO term accession\tGO term name"), "all up"),
        (lines('"{n}","{term}","{gene}"', '"","term","gene"'), ""),
        (lines('"{n}" "{term}" "{gene}"', '"term" "gene"'), ""),
        (lines("H,{term},{n},{gene}", "gs_cat,gs_name,entrez_gene,gene_symbol"), ""),
        (lines("DB\tX{n}\t{gene}\tenables\t{term}\tPMID:1\tIDA", "!gaf-version: 2.2"), ""),
    ],
    ids=lambda value: value[:30],
)
def test_forms_of_gene_sets(text, description, result, tmp_path):
    (tmp_path / "sets").write_text(text)
    sets = {own.name: own for own in as_gene_sets(tmp_path / "sets", GENES)}
    assert (sets["up"].genes, sets["rest"].genes) == (set(UP), set(REST))
    ((term,),) = mssm_mp.enrich(result, gene_sets=tmp_path / "sets").significant
    assert (term.name, term.description, term.overlap, term.set_size) == ("up", description, 8, 8)


def test_a_description_that_happens_to_be_a_gene(tmp_path):
    (tmp_path / "sets.gmt").write_text("G1\tG1\tG2\tG3\nb\tG9\tG4\nc\tx\tG5\nd\ty\tG6\tG7\n")
    assert [len(own.genes) for own in as_gene_sets(tmp_path / "sets.gmt", GENES)] == [2, 1, 1, 2]


def test_several_files(tmp_path):
    (tmp_path / "a.gmt").write_text("up\tna\tG1\tG2\nsame\tna\tG3\n")
    (tmp_path / "b.gmt").write_text("up\tna\tG4\tG5\nsame\tna\tG3\n")
    sets = as_gene_sets([tmp_path / "a.gmt", tmp_path / "b.gmt", {"mine": ["G6"]}], GENES)
    assert [own.name for own in sets] == ["up", "same", "up (b.gmt)", "mine"]


def test_only_true_versions_are_removed():
    rows = ["ENSG00000000001.5", "ENSG00000000001.5_PAR_Y", "ENSMUSG00000000002", "AC004556.1", "AC004556.3"]
    sets = as_gene_sets({"set": ["ENSG00000000001.9", "ENSMUSG00000000002.1", "AC004556.3"]})
    (term,) = Background(rows, sets).test(range(4))
    assert (term.genes, term.set_size) == (["ENSG00000000001.5", "ENSMUSG00000000002"], 3)


def test_a_given_background(result, tmp_path):
    genes = [*GENES[1:], "absent", *(f"H{i}" for i in range(100))]
    (tmp_path / "genes.txt").write_text("gene\n" + "\n".join(genes))
    for background in (genes, tmp_path / "genes.txt"):
        with pytest.warns(MssmWarning, match="1 of the matrix's 100 rows are not in the background.*'G0'"):
            found = mssm_mp.enrich(result, gene_sets=SETS, background=background)
        ((term,),) = found.significant
        assert (term.overlap, term.set_size) == (7, 8)
        assert term.p_value == pytest.approx(stats.hypergeom.sf(6, 200, 8, 9), rel=1e-9)
        assert "69 of the background's 200 genes" in repr(found)
    with pytest.raises(InputError, match=r"Only 0 .* are in the background.*'G31'.*'H1'"):
        mssm_mp.enrich(result, gene_sets=SETS, background=["H1"])
    with pytest.raises(InputError, match="is an input"):
        mssm_mp.enrich(
            result,
            gene_sets=[SETS, (tmp_path / "genes.txt").rename(tmp_path / "a.tsv")],
            output=tmp_path / "a.tsv",
        )


def test_bad_arguments(result, tmp_path):
    (tmp_path / "list.txt").write_text("G1\nG2\n")
    for keywords, message in [
        ({"gene_sets": tmp_path / "list.txt"}, "line 1: a GMT line"),
        ({"gene_sets": tmp_path / "absent.gmt"}, "Cannot read"),
        ({"gene_sets": {"set": "G1"}}, "list of genes"),
        ({"gene_sets": SETS, "alpha": 0}, "--alpha"),
    ]:
        with pytest.raises(InputError, match=message):
            mssm_mp.enrich(result, **keywords)
