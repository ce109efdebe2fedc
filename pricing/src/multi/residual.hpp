// The residual matrix, which one thread searches while some submatrices are held fixed. A cell that they hold
// is forbidden in a disjoint solution, and costs the penalty in a cover.
#pragma once

#include "multi/scaled_matrix.hpp"

namespace mssm {

class Residual {
  public:
    // A `stored` residual keeps every line ready, which is faster but takes 8 bytes for each cell. Otherwise
    // a line is worked out each time that it is read.
    Residual(const ScaledMatrix& matrix, const MultiSettings& settings, bool stored);

    // Holds `block` as submatrix k, in place of the block that was held as k before.
    void hold(int k, const Block& block);
    void release(int k) { hold(k, {}); }

    const ScaledMatrix& matrix() const { return matrix_; }
    // The scaled cells of a line, padded with zeros. They are valid until the next call.
    const float* line(Side side, int index);
    // All lines of a side, or none if the residual is not stored.
    std::vector<const float*> stored_lines(Side side) const { return panels_[side].lines(); }
    // What the block would add to the value of the held submatrices, in double and not scaled.
    double value(const Block& block);

  private:
    // One bit for each line of a side.
    using Bits = std::vector<std::uint32_t>;
    struct Held {
        Block block;
        std::array<Bits, 2> bits;
    };

    bool mark_held_cells(Side side, int index);
    template <class Visit>
    void for_each_weight(const Block& block, Visit visit);

    const ScaledMatrix& matrix_;
    const double held_weight_;
    const bool stored_;
    std::vector<Held> held_;
    std::array<Panel, 2> panels_;
    Bits marks_;
    Floats scratch_;
};

}  // namespace mssm
