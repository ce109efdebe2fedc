import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mssm_mp import InputError
from mssm_mp.biology.background import Term
from mssm_mp.comparison.recovery import match
from mssm_mp.comparison.statistics import Friedman, friedman, hochberg
from mssm_mp.comparison.statistics_plots import rank_diagram
from mssm_mp.comparison.term_difference import enrichment_difference

# The thesis's Table 5.3: enriched biclusters in each of 35 data sets, as hexadecimal digits.
TABLE_5_3 = pd.DataFrame(
    {
        name: [int(digit, 16) for digit in digits]
        for name, digits in {
            "CCA": "10112123110202310286262454453548667",
            "ISA": "78826738211833383103110000101010000",
            "K-CPGC": "6671258875473128139a884454346255745",
            "Plaid": "11121211110000000063400032223147332",
            "QUBIC": "01506076604222343184232002224118970",
            "Spectral": "0005007562100a200000050000000000100",
            "xMOTIFs": "22312312211123123002231113201215130",
            "CPGC": "1" * 35,
        }.items()
    }
)


def test_table_5_3():
    assert TABLE_5_3.sum().tolist() == [108, 90, 177, 57, 107, 44, 60, 35]
    test = friedman(TABLE_5_3)
    assert test.mean_ranks.round(2).tolist() == [3.67, 4.47, 2.13, 5.36, 3.91, 6.19, 4.69, 5.59]
    assert test.statistic == pytest.approx(66.755, abs=5e-4)
    assert test.tie_corrected_statistic == pytest.approx(71.81, abs=5e-3)
    assert test.p_value * 1e12 == pytest.approx(6.67, abs=5e-3)
    assert hochberg(test, "K-CPGC").significant.all()


@pytest.mark.parametrize("seed", range(10))
def test_friedman_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(3, 12, 2)
    tied, untied = pd.DataFrame(rng.integers(0, 4, shape)), pd.DataFrame(rng.random(shape))
    for scores in (tied, untied, TABLE_5_3):
        test, expected = friedman(scores), stats.friedmanchisquare(*scores.to_numpy().T)
        assert (test.tie_corrected_statistic, test.tie_corrected_p_value) == pytest.approx(expected, 1e-9, 0)
    assert friedman(untied).statistic == pytest.approx(stats.friedmanchisquare(*untied.to_numpy().T)[0])


def test_all_ties_show_no_difference():
    test = friedman(pd.DataFrame(np.ones((4, 3))))
    assert (test.p_value, test.tie_corrected_p_value) == (1, 1)
    assert not hochberg(test, 0).significant.any()


@pytest.mark.parametrize("scores", [[[1, 2]], [[1], [2]], [[1, 2], [3, np.nan]]])
def test_too_few_scores_are_refused(scores):
    with pytest.raises(InputError):
        friedman(pd.DataFrame(scores))


@pytest.mark.parametrize(
    ("p_values", "adjusted"),
    [
        # Holm's step-down procedure would reject none of these, and Bonferroni's only the last of the next.
        ([0.04, 0.03, 0.02], [0.04, 0.04, 0.04]),
        ([0.5, 0.02, 0.001], [0.5, 0.04, 0.003]),
        ([0.06, 0.026, 0.017], [0.06, 0.052, 0.051]),
    ],
)
def test_hochberg_steps_up(p_values, adjusted):
    error = math.sqrt(4 * 5 / (6 * 30))
    ranks = pd.Series([2, *(2 + error * stats.norm.isf(np.array(p_values) / 2))], list("xabc"))
    table = hochberg(Friedman(ranks, 30, 0, 0, 0, 0), "x")
    assert table.p_value.tolist() == pytest.approx(p_values)
    assert table.adjusted_p_value.tolist() == pytest.approx(adjusted)
    assert table.significant.tolist() == [value <= 0.05 for value in adjusted]
    assert table.significant.tolist() == (table.difference > table.critical_difference).cummax().tolist()


def test_the_diagram_lists_the_solvers_by_rank():
    axes = rank_diagram(friedman(TABLE_5_3), "K-CPGC").axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()][:3] == ["K-CPGC", "CCA", "QUBIC"]


def test_recovery_and_relevance():
    first, second = ([0, 1], [0, 1]), ([2, 3], [2, 3])
    assert match([first], [first, second]) == (0.5, 1)
    assert match([([1, 2], [0, 1]), second], [first]) == pytest.approx((1 / 3, 1 / 6))
    assert (match([], [first]), match([], [])) == ((0, 0), (1, 1))


def test_the_enrichment_difference_is_over_terms_that_both_find():
    def terms(*pairs):
        return [Term(name, "", 1, 1, 1, q_value, q_value, []) for name, q_value in pairs]

    first = terms(("a", 1e-6), ("a", 1e-3), ("b", 1e-2), ("c", 1e-9), ("d", 0.0))
    second = terms(("a", 1e-4), ("b", 1e-3), ("c", 0.2), ("d", 0.0), ("e", 1e-9))
    assert enrichment_difference(first, second) == pytest.approx(
        {"a": math.log(100), "b": -math.log(10), "d": 0}
    )
