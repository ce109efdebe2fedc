// The matrix as the fast searches see it: reduced, with its shorter side as the columns, scaled, and in
// float.
#pragma once

#include "simd/panel.hpp"
#include "single/incumbent.hpp"
#include "single/presolve.hpp"

namespace mssm {

// The sum of a row that only pads a column. No shift or choice of columns brings it near zero.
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
    // A value of the caller's times this is a value here. It is a power of two.
    double scale() const { return scale_; }
    // The most that float arithmetic can be off by, in one row's sum and in a linear bound over all rows,
    // each lowered by `shift`.
    double row_error() const { return row_error_; }
    double margin(double shift = 0) const { return margin_ + rounding_ * std::abs(shift) * rows(); }
    // Each row's sum of the magnitudes of its cells.
    const Floats& magnitudes() const { return magnitudes_; }
    double positive_sum() const { return positive_sum_; }

    // The rows' sums over these columns, padded.
    void sum_columns(const Kernels& kernels, const std::vector<int>& columns, float* sums) const;
    void offer(const std::vector<int>& columns, Incumbent& incumbent) const;
    // The columns here that a block of the caller's holds.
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
