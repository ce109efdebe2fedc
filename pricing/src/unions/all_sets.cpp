#include "unions/all_sets.hpp"

#include <bit>
#include <mutex>
#include <queue>
#include <string_view>

#include "simd/panel.hpp"
#include "unions/set_kernels.hpp"

namespace mssm::unions {

namespace {

// A thread takes the subsets of this many columns as one task.
constexpr int kColumnsPerTask = 11;

class AllSets {
  public:
    AllSets(const Weights& weights, const AllSetsSettings& settings)
        : settings_(settings),
          width_(weights.columns),
          depth_(std::max(width_, kLastColumns)),
          rows_(weights.rows / settings.options),
          length_(padded(rows_)),
          panel_(settings.options * length_, depth_ + 1) {
        std::vector<double> magnitudes(rows_);
        for (int row = 0; row < weights.rows; ++row) {
            double own = std::abs(settings.costs.row(row));
            for (int j = 0; j < width_; ++j) own += std::abs(weights(row, j));
            magnitudes[row % rows_] = std::max(magnitudes[row % rows_], own);
        }
        const double magnitude = std::accumulate(magnitudes.begin(), magnitudes.end(), 0.0);
        if (magnitude > 0) scale_ = unit_scale(magnitude);
        for (int row = 0; row < weights.rows; ++row) {
            const int at = row / rows_ * length_ + row % rows_;
            for (int j = 0; j < width_; ++j) panel_[j][at] = static_cast<float>(weights(row, j) * scale_);
            panel_[depth_][at] = static_cast<float>(-settings.costs.row(row) * scale_);
        }
        // A row's sum is rounded once for each column, and a sum over rows at most kLongestSum times.
        double fees = std::abs(settings.costs.submatrix);
        for (double cost : settings.costs.columns) fees += std::abs(cost);
        error_ = (width_ + kLongestSum) * (0x1p-24 * magnitude + 0x1p-52 * fees);
    }

    Found solve(Control& control) {
        const int own_columns = std::min(depth_, kColumnsPerTask), tasks = 1 << (depth_ - own_columns);
        std::atomic<int> next = 0, done = 0;
        in_parallel(std::min(settings_.threads, tasks), control, [&](int) {
            Panel path(panel_.rows(), depth_);
            for (int task; control.running() && (task = next++) < tasks; ++done) {
                Choice choice{0, panel_[depth_], settings_.costs.submatrix};
                for (int j = own_columns; j < depth_; ++j)
                    if (task >> (j - own_columns) & 1) choice = with(choice, j, path);
                descend(choice, own_columns, path);
            }
        });

        Found found;
        double best = -kInfinity;
        for (; !kept_.empty(); kept_.pop()) {
            best = kept_.top().first;
            Block& block = *found.blocks.emplace(found.blocks.begin());
            for (int j = 0; j < width_; ++j)
                if (kept_.top().second >> j & 1) block.columns.push_back(j);
        }
        // Another processor may round the other way. With this margin, it still confirms the bound as a
        // cutoff.
        if ((found.complete = done == tasks))
            found.bound = best + error_ <= settings_.cutoff ? settings_.cutoff : best + 3 * error_;
        return found;
    }

  private:
    struct Choice {
        unsigned set;
        const float* sums;
        double fee;
    };
    using Weighed = std::pair<double, unsigned>;

    Choice with(const Choice& choice, int column, Panel& path) const {
        kernels_.add_scaled(path[column], choice.sums, panel_[column], 1, panel_.length());
        return {choice.set | 1u << column, path[column], choice.fee + settings_.costs.column(column)};
    }

    // The first `left` columns are undecided.
    void descend(const Choice& choice, int left, Panel& path) {
        const Range sizes = settings_.limits.columns;
        const int size = std::popcount(choice.set);
        if (size > sizes.high || size + left < sizes.low) return;
        if (left > kLastColumns) {
            descend(choice, left - 1, path);
            return descend(with(choice, left - 1, path), left - 1, path);
        }
        const float* last[kLastColumns];
        for (int j = 0; j < kLastColumns; ++j) last[j] = panel_[j];
        double values[1 << kLastColumns] = {};
        weigh_(choice.sums, last, settings_.options, length_, values);
        for (unsigned subset = 0; subset < 1u << std::min(width_, kLastColumns); ++subset) {
            double value = values[subset] / scale_ - choice.fee;
            for (int j = 0; j < kLastColumns; ++j)
                if (subset >> j & 1) value -= settings_.costs.column(j);
            if (value > least_kept_ && sizes.holds(size + std::popcount(subset)))
                keep({value, choice.set | subset});
        }
    }

    void keep(Weighed weighed) {
        const std::lock_guard lock(mutex_);
        kept_.push(weighed);
        if (size_of(kept_) > settings_.keep) kept_.pop();
        if (size_of(kept_) == settings_.keep) least_kept_ = kept_.top().first;
    }

    const Kernels& kernels_ = kernels();
    WeighSubsets* const weigh_ = MSSM_CHOSEN_KERNEL(weigh_subsets);
    const AllSetsSettings& settings_;
    const int width_, depth_, rows_, length_;
    Panel panel_;  // its last column holds the rows' gains
    double scale_ = 1, error_;

    std::mutex mutex_;
    std::priority_queue<Weighed, std::vector<Weighed>, std::greater<>> kept_;
    std::atomic<double> least_kept_ = -kInfinity;
};

}  // namespace

Found all_sets(const Weights& weights, const AllSetsSettings& settings, Control& control) {
    return AllSets(weights, settings).solve(control);
}

}  // namespace mssm::unions
