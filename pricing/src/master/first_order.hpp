// The column-set master by a first-order method: the primal-dual hybrid gradient, reflected and anchored
// (Halpern). It needs no factorisation, and the rows meet only in each set's level, so a step is a few passes
// of vector code. Any prices give a true bound, so its accuracy decides how tight that is and nothing else.
//
//   maximise Σ r_iJ z_iJ   subject to   Σ_{J ∋ j} z_iJ ≤ 1,   0 ≤ z_iJ ≤ y_J,   Σ y_J ≤ slots over the open
//   sets
//
// z are the shares, y the levels. A reserved set has level 1.
#pragma once

#include <vector>

namespace mssm {

// Each line is a column of the matrix or a set's shares: `length` doubles, a multiple of kPadding.
struct PackingProblem {
    const double* weights;
    const double* caps;    // the most that each price may be
    const double* masses;  // for each row: the size of its prices, which scales its steps
    int columns;
    int length;
    std::vector<std::vector<int>> sets;
    int reserved;  // the first so many sets
    double slots;
};

struct PackingPoint {
    double* shares;
    double* levels;
    double* prices;
    double* slot_price;
};

// Takes this many steps, anchored at the point given, and leaves the last one there.
void improve_packing(const PackingProblem& problem, const PackingPoint& point, int steps);

}  // namespace mssm
