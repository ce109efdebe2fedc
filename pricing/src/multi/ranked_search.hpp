// Improves a solution by ranked climbs. Each climb searches the cells that all submatrices but the lightest
// leave, and replaces the lightest if it finds a better one.
#pragma once

#include "common/random.hpp"
#include "multi/incumbent.hpp"
#include "multi/ranked_climb.hpp"

namespace mssm {

class RankedSearch {
  public:
    RankedSearch(const ScaledMatrix& matrix, const MultiSettings& settings, Control& control, Random random);

    // Climbs until about `patience` climbs in a row have failed, and offers each better solution.
    // There must be K blocks, of which some may be empty. Returns the number of climbs.
    std::uint64_t improve(std::vector<Block> blocks, std::uint64_t patience, MultiIncumbent& incumbent);

  private:
    int effort_of(const Block& block) const;
    RankedStart draw_start();
    int draw_count(Side side);
    void explain(const Block& block);

    const ScaledMatrix& matrix_;
    Control& control_;
    Random random_;
    Residual residual_;
    RankedClimb climb_;
    // Each line's positive weight, less the part of it that the blocks found so far explain.
    PerLine unexplained_;
};

}  // namespace mssm
