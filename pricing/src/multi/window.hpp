// Iterated local search on a few submatrices at once, on the residual that the others leave.
#pragma once

#include "common/random.hpp"
#include "multi/response.hpp"

namespace mssm {

class Window {
  public:
    Window(const Residual& residual, const MultiSettings& settings, int width, Control& control,
           Random& random);

    // Makes `kicks` changes whatever they cost, then tries others until `patience` in a row have failed.
    // Replaces `blocks` by the best point met after the kicks, and returns the number of climbs.
    int improve(std::vector<Block>& blocks, int kicks, int patience);
    // A submatrix from a good answer, which a later change may bring back.
    void remember(const Block& block);

  private:
    using Patterns = std::array<Floats, 2>;

    double climb(Side changed, double rival);
    Side choose_side();
    void perturb(Side side);
    void reseed(Side side, int bit);
    int random_bit() { return 1 << random_.below(width_); }
    int promising_line(Side side);
    int member_of(Side side, int bit);
    template <class Change>
    void change_patterns(Side side, Change change);

    const Residual& residual_;
    const int width_;
    const std::array<int, 2> sizes_;
    Control& control_;
    Random& random_;
    std::array<Response, 2> responses_;
    Patterns now_, best_;
    std::vector<Block> archive_;
    double cells_unchecked_ = 0;
};

}  // namespace mssm
