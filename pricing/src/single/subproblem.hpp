// A part of the search for one submatrix, and what a bound learns about it.
#pragma once

#include "common/weights.hpp"
#include "simd/panel.hpp"
#include "single/vector.hpp"

namespace mssm {

struct PairPrice {
    std::uint16_t first, second;
    float price;
};

// Where the semidefinite bound ended at the parent, by column. Empty until it has run.
struct Hints {
    std::vector<Vector> vectors;
    std::vector<PairPrice> pairs;
};

// It says all that is needed to rebuild a node, so any thread can take it up.
struct Subproblem {
    std::vector<int> chosen;
    std::vector<int> free;
    Range count{0, 0};         // of the free columns that are still to be chosen
    double bound = kInfinity;  // in the instance's scale
    Hints hints;

    bool counted() const { return count.low > 0 || count.high < size_of(free); }
};

// A node as the bounds see it. `lines` are the free columns, over the rows that are still alive.
struct NodeView {
    Intervals rows;
    Lines lines;
    int free;
    int row_count;
    Range count;

    int length() const { return padded(row_count); }
};

// The arrays are by position among the free columns.
struct Verdict {
    double bound;                // includes the margin for rounding
    std::vector<double> if_in;   // the bound with this column chosen
    std::vector<double> if_out;  // and with it left out
    std::vector<double> score;   // for branching: the higher, the better

    explicit Verdict(int columns) : bound(kInfinity), if_in(columns), if_out(columns), score(columns) {}
};

}  // namespace mssm
