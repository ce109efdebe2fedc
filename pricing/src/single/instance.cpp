#include "single/instance.hpp"

#include <cmath>

namespace mssm {

Instance::Instance(const Weights& weights, const Limits& limits, Reduction reduction)
    : transposed_(reduction.columns.count() > reduction.rows.count()),
      view_(transposed_ ? weights.transposed() : weights),
      limits_(transposed_ ? limits.transposed() : limits),
      reduction_(std::move(reduction)) {
    if (transposed_) std::swap(reduction_.rows, reduction_.columns);
    const int m = reduction_.rows.count(), n = reduction_.columns.count();

    // A cell that outweighs all positive cells of its row keeps the row out, so it can be clipped to that
    // value. Raising a cell keeps every bound valid, tightens the chord, and makes a forbidden cell finite.
    lowest_.assign(m, 0.0);
    for_each_cell(m, n, [&](int i, int j) { lowest_[i] -= std::max(raw(i, j), 0.0); });
    positive_sum_ = -std::accumulate(lowest_.begin(), lowest_.end(), 0.0);
    if (limits_.rows.low > 1) {
        // A minimum number of rows can force a negative row in. So clip lower, to a value at which the row is
        // still too costly for an optimal solution.
        std::vector<double> negative_sums(m);
        for_each_cell(m, n, [&](int i, int j) {
            if (raw(i, j) > -kInfinity) negative_sums[i] += std::min(raw(i, j), 0.0);
        });
        double deepest = 0;
        for (int i = 0; i < m; ++i) deepest = std::min({deepest, negative_sums[i], lowest_[i]});
        for (double& lowest : lowest_) lowest += std::max(2 * deepest, -positive_sum_);
    }
    if (positive_sum_ > 0) scale_ = unit_scale(*std::min_element(lowest_.begin(), lowest_.end()));

    panel_.reshape(m, n);
    magnitudes_.assign(panel_.length(), 0.0f);
    for_each_cell(m, n, [&](int i, int j) {
        magnitudes_[i] += std::abs(panel_[j][i] = static_cast<float>(cell(i, j)));
    });

    // A row's interval is rounded at most 2n times, and its sum n times. A sum over rows is rounded at most
    // kLongestSum times.
    rounding_ = (3.0 * n + kLongestSum) * 0x1p-24;
    for (float magnitude : magnitudes_) {
        row_error_ = std::max(row_error_, rounding_ * magnitude);
        margin_ += rounding_ * magnitude;
    }
}

void Instance::sum_columns(const Kernels& kernels, const std::vector<int>& columns, float* sums) const {
    std::fill(sums, sums + rows(), 0.0f);
    std::fill(sums + rows(), sums + panel_.length(), kPaddingSum);
    for (int j : columns) kernels.add_scaled(sums, sums, panel_[j], 1, panel_.length());
}

void Instance::offer(const std::vector<int>& columns, Incumbent& incumbent) const {
    const Groups& groups = reduction_.columns;
    std::vector<int> lines;
    for (int j : columns)
        lines.insert(lines.end(), groups.members.begin() + groups.starts[j],
                     groups.members.begin() + groups.starts[j + 1]);
    incumbent.offer(std::move(lines), transposed_);
}

std::vector<int> Instance::columns_of(const Block& block) const {
    const std::vector<int>& lines = transposed_ ? block.rows : block.columns;
    std::vector<int> held;
    for (int j = 0; j < columns(); ++j)
        if (std::binary_search(lines.begin(), lines.end(), reduction_.columns.first(j))) held.push_back(j);
    return held;
}

}  // namespace mssm
