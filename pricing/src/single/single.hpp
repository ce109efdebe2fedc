// The searches for one submatrix.
#pragma once

#include "common/control.hpp"

namespace mssm {

enum class Strategy {
    automatic,
    chord,         // very many cheap nodes
    semidefinite,  // few dear ones, with the count of columns narrowed first
};

struct SingleSettings : Settings {
    double cutoff = 0;  // only a submatrix above this is wanted
    int keep = 1;       // how many of the best submatrices met on the way to return

    // The rest is for `exact` alone.
    Strategy strategy = Strategy::automatic;
    // Without heuristics every answer comes from the tree, so a false bound shows as a wrong answer.
    bool heuristics = true;
    // Return the `keep` best sets of columns, and bound only the others. The matrix must not be wide.
    bool ranked = false;
};

// Each returns its submatrices heaviest first, and a bound on every submatrix within the limits.
using SingleSearch = Found(const Weights&, const SingleSettings&, Control&);

SingleSearch exact, local_search;

// The thesis's methods. Of these only CPGC reads the size limits, and each uses one thread.
SingleSearch cpgc, cp_lns0, cp_lns, base_ub, new_ub;

}  // namespace mssm
