// Moves the columns' vectors in the relaxation with cell cuts.
#pragma once

#include "cuts/iterate.hpp"

namespace mssm {

// Let w_j be column j's vector less the centre of its ball. This sets the vectors that maximise
// Σ_j (targets_j · w_j - ½ penalties_j Σ_l curvature_l w_jl²), within their balls and on the count's
// equation. It starts from the iterate's multipliers of those constraints, and updates them.
void move_columns(const CellProblem& problem, const Floats& targets, const std::vector<float>& penalties,
                  const std::vector<float>& curvature, CellIterate& iterate);

}  // namespace mssm
