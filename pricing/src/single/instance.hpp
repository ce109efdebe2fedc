// The matrix that branch and bound and local search work on. It is presolved, scaled and stored in float, and
// its shorter side becomes the columns.
#pragma once

#include "simd/panel.hpp"
#include "single/incumbent.hpp"
#include "single/presolve.hpp"

namespace mssm {

// The sum given to padding rows. It is so low that no row price or choice of columns brings it near zero.
inline constexpr float kPaddingSum = -1e9f;

class Instance {
  public:
    Instance(const Weights& weights, const Limits& limits, Reduction reduction);

    int rows() const { return panel_.rows(); }
    int columns() const { return panel_.columns(); }
    const Panel& panel() const { return panel_; }
    const Limits& limits() const { return limits_; }
    bool rows_limited() const { return limits_.rows.binds(rows()); }
    bool columns_limited() const { return limits_.columns.binds(columns()); }

    // A cell of the panel before it was rounded to float.
    double cell(int i, int j) const { return std::max(raw(i, j), lowest_[i]) * scale_; }
    // Multiply an original value by this to get a value of the instance. It is a power of two.
    double scale() const { return scale_; }
    // The largest possible rounding error of float: in one row's sum, and in a linear bound over all rows
    // with `row_price` subtracted from each.
    double row_error() const { return row_error_; }
    double margin(double row_price = 0) const { return margin_ + rounding_ * std::abs(row_price) * rows(); }
    // The most by which rounding the cells to float changes the weight of a submatrix.
    double cell_error() const { return margin_ / rounding_ * 0x1p-23; }
    // Each row's sum of the magnitudes of its cells.
    const Floats& magnitudes() const { return magnitudes_; }
    double positive_sum() const { return positive_sum_; }

    // The rows' sums over these columns, padded.
    void sum_columns(const Kernels& kernels, const std::vector<int>& columns, float* sums) const;
    void offer(const std::vector<int>& columns, Incumbent& incumbent) const;
    // The columns of this instance that belong to a block of the original matrix.
    std::vector<int> columns_of(const Block& block) const;

  private:
    double raw(int i, int j) const {
        const Groups &rows = reduction_.rows, &columns = reduction_.columns;
        return view_(rows.first(i), columns.first(j)) * rows.size(i) * columns.size(j);
    }

    bool transposed_;
    Weights view_;
    Limits limits_;
    Reduction reduction_;
    std::vector<double> lowest_;
    Panel panel_;
    Floats magnitudes_;
    double scale_ = 1, rounding_, row_error_ = 0, margin_ = 0, positive_sum_ = 0;
};

}  // namespace mssm
