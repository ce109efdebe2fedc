// The residual matrix, which a window searches while the other submatrices are held fixed. A cell that they
// hold is forbidden in a disjoint solution, and costs the penalty in a cover. The matrix is stored twice in
// float, by rows and by columns.
#pragma once

#include <array>

#include "multi/multi.hpp"
#include "simd/panel.hpp"

namespace mssm {

enum Side { kRows, kColumns };
inline Side other(Side side) {
    return side == kRows ? kColumns : kRows;
}

class Residual {
  public:
    Residual(const Weights& weights, const MultiSettings& settings);

    void hold(const Block& block) { change(block, 1); }
    void release(const Block& block) { change(block, -1); }

    // The panel that stores each line of `side` as one contiguous array.
    const Panel& lines(Side side) const { return panels_[side]; }
    // The lines of a side, those with the most positive weight first.
    const std::vector<int>& heaviest(Side side) const { return heaviest_[side]; }
    // Multiply a value of the original matrix by this to get a value of the residual.
    double scale() const { return scale_; }

  private:
    void change(const Block& block, int step);
    void set(int i, int j, double cell) {
        panels_[kRows][i][j] = static_cast<float>(std::max(cell, lowest_[kRows]) * scale_);
        panels_[kColumns][j][i] = static_cast<float>(std::max(cell, lowest_[kColumns]) * scale_);
    }

    const Weights weights_;
    const double held_weight_;
    std::vector<std::uint16_t> holders_;
    std::array<Panel, 2> panels_;
    std::array<std::vector<int>, 2> heaviest_;
    std::array<double, 2> lowest_{};
    double scale_ = 1;
};

}  // namespace mssm
