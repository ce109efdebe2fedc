"""Boolean factors, beside the fewest errors and the lower bounds that two papers published.

Usage: python experiments/boolean_factors.py [seconds [part of a matrix's name]]
"""

import sys

from common import header, row

import mssm_mp

# The fewest errors at each rank, in the result tables of those who publish the family `boolean`: Kovács,
# Günlük and Hauser for the first eight, and then Avellaneda and Villemaire. Newer papers may do better.
ERRORS = {
    "zoo": {2: 271, 5: 126, 10: 39},
    "heart": {2: 1185, 5: 737, 10: 425},
    "lymp": {2: 1184, 5: 982, 10: 728},
    "apb": {2: 776, 5: 684, 10: 573},
    "tumor_w_missing": {2: 1352, 5: 962, 10: 514},
    "hepatitis_w_missing": {2: 1264, 5: 1138, 10: 907},
    "audio_w_missing": {2: 1419, 5: 1064, 10: 765},
    "votes_w_missing": {2: 1246, 5: 779, 10: 240},
    "audio": {50: 329, 100: 166, 150: 82},
    "dermatology": {49: 2080, 98: 527, 147: 75},
    "flare": {11: 1662, 22: 241, 33: 15},
    "hepatits": {39: 534, 78: 325, 117: 153},
    "iris": {32: 282, 64: 117, 96: 32},
    "lymphography": {14: 712, 28: 229, 42: 33},
    "mushroomFULL": {28: 31226, 56: 7596, 84: 428},
    "nursery": {8: 67720, 16: 35970, 24: 10698},
    "soybean": {25: 1727, 50: 504, 75: 28},
    "tictactoe": {7: 5807, 14: 3588, 21: 1518},
}
# The lower bounds above 0, by Kovács, Günlük and Hauser.
LOWER_BOUNDS = {
    "zoo": {2: 271, 5: 48},
    "heart": {2: 422},
    "lymp": {2: 156},
    "apb": {2: 84},
    "tumor_w_missing": {2: 544},
    "hepatitis_w_missing": {2: 168},
    "audio_w_missing": {2: 258},
    "votes_w_missing": {2: 1011},
}


def main(seconds="10", only=""):
    cases = [(name, rank) for name, ranks in ERRORS.items() for rank in ranks if only in name]
    ratios, more_errors, weaker_bounds = [], [], []
    header("matrix", "rank", "errors", "published", "lower bound", "published")
    for name, rank in cases:
        errors, bound = ERRORS[name][rank], LOWER_BOUNDS.get(name, {}).get(rank, 0)
        ours = mssm_mp.problems.factorise(mssm_mp.data.load(name), rank, time_limit=float(seconds), threads=2)
        assert ours.lower_bound <= errors, "a bound is false"
        row(name, rank, ours.errors, errors, ours.lower_bound, bound)
        ratios.append(ours.errors / errors)
        more_errors += [f"{name} at rank {rank}"] * (ours.errors > errors)
        weaker_bounds += [f"{name} at rank {rank}"] * (ours.lower_bound < bound)
    print(f"\nErrors / published, in {len(cases)} cases: from {min(ratios):.3f} to {max(ratios):.3f}.")
    print(f"More errors than published: {', '.join(more_errors) or 'none'}.")
    print(f"A lower bound under the published one: {', '.join(weaker_bounds) or 'none'}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
