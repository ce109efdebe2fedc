// The searches for K submatrices.
#pragma once

#include "common/control.hpp"

namespace mssm {

struct MultiSettings : Settings {
    int k = 2;
    bool disjoint = true;
    double penalty = 0;         // in a cover, for each further submatrix on a cell
    double target = kInfinity;  // a value at which the local search may stop
};

// Each returns one answer. All take K from 2.
using MultiSearch = Found(const Weights&, const MultiSettings&, Control&);

MultiSearch pattern_search;

// For a cover with no size limits. The thesis's two take any K from 1, no penalty, and one thread.
inline constexpr int kMostInExactCover = 6;
MultiSearch exact_cover, cover_exhaustive, cover_lns;

// What these are worth together, in double. No block may hold a cell twice in a disjoint answer.
double value_of(const Weights& weights, const MultiSettings& settings, const std::vector<Block>& blocks);

}  // namespace mssm
