// Russian doll search for an optimal cover. It branches only on the columns (the shorter side), because once
// their patterns are fixed, each row takes its own best pattern. It solves the lightest column alone, then
// the lightest two, and so on. Each optimum bounds what those columns can add in the later searches.
#include <bit>
#include <mutex>
#include <utility>

#include "common/dense.hpp"
#include "multi/multi.hpp"
#include "simd/panel.hpp"

namespace mssm {

namespace {

using Patterns = std::vector<int>;  // for each column, in the order of the search

constexpr int kMinTasks = 200;
// Each thread keeps a table per column, so this limits the memory. No search gets this deep in practice.
constexpr int kMaxColumns = 40;

class RussianDollSearch {
  public:
    RussianDollSearch(const Weights& weights, const MultiSettings& settings, Control& control)
        : weights_(weights),
          settings_(settings),
          control_(control),
          matrix_(weights),
          patterns_(1 << settings.k),
          length_(padded(matrix_.rows)),
          order_(first_integers(matrix_.columns)),
          positive_(matrix_.columns) {
        for_each_cell(matrix_.rows, matrix_.columns,
                      [&](int i, int j) { positive_[j] += positive_part(matrix_(i, j)); });
        // The heaviest columns are branched on first, which makes the bounds fall fastest.
        std::stable_sort(order_.begin(), order_.end(),
                         [&](int a, int b) { return positive_[a] < positive_[b]; });
        for (int child = 0; child < patterns_; ++child)
            for (int own = 0; own < patterns_; ++own)
                costs_.push_back(settings.penalty *
                                 std::max(std::popcount(static_cast<unsigned>(child & own)) - 1, 0));
    }

    Found solve() {
        Found found{settings_.start, matrix_.positive};
        double value = value_of(weights_, settings_, found.blocks), outside = matrix_.positive;
        rests_.emplace_back(length_);
        optima_.push_back(0);
        for (int count = 1; count <= std::min(matrix_.columns, kMaxColumns) && running(0); ++count) {
            add_column();
            const bool last = count == matrix_.columns;
            best_patterns_.push_back(0);
            best_ = pruned_bound_ = last ? std::max(value, best_.load()) : best_.load();
            gap_ = last ? settings_.gap : 0;
            const bool complete = search(count);
            if (std::vector<Block> blocks = best_blocks(); value_of(weights_, settings_, blocks) > value) {
                found.blocks = std::move(blocks);
                control_.report_objective(value = value_of(weights_, settings_, found.blocks));
            }
            if (!complete) break;
            optima_.push_back(std::max(best_.load(), pruned_bound_));
            outside -= positive_[order_[count - 1]];
            control_.report_bound(found.bound = optima_.back() + (last ? 0 : std::max(outside, 0.0)));
            found.complete = last;
        }
        found.nodes = nodes_;
        return found;
    }

  private:
    // One thread's path from the root. When `left` columns have no pattern yet, the next is number left - 1.
    struct Path {
        std::vector<Doubles> values;
        Patterns patterns;
        std::uint64_t nodes = 0;
        bool complete = true;
    };

    void add_column() {
        const int j = order_[columns_.size()];
        Doubles column(length_), rest = rests_.back();
        for (int i = 0; i < matrix_.rows; ++i) rest[i] += positive_part(column[i] = matrix_(i, j));
        columns_.push_back(std::move(column));
        rests_.push_back(std::move(rest));
    }

    bool running(std::uint64_t own_nodes) {
        return nodes_ + own_nodes < settings_.node_limit && control_.running();
    }

    // To break symmetry, the submatrices are kept in decreasing lexicographic order of their columns. Bit k
    // of `tied` is set while submatrices k and k + 1 have the same columns.
    static bool in_order(int child, int tied) { return !(child >> 1 & ~child & tied); }
    static int still_tied(int child, int tied) { return tied & ~(child ^ child >> 1); }

    bool search(int count) {
        struct Task {
            Patterns first;
            int tied;
        };
        std::vector<Task> tasks{{{}, patterns_ / 2 - 1}};
        for (int depth = 0; depth + 6 < count && size_of(tasks) < kMinTasks; ++depth)
            for (const Task& task : std::exchange(tasks, {}))
                for (int child = 0; child < patterns_; ++child) {
                    if (!in_order(child, task.tied)) continue;
                    tasks.push_back({task.first, still_tied(child, task.tied)});
                    tasks.back().first.push_back(child);
                }

        std::atomic<int> next = 0;
        std::atomic<bool> complete = true;
        in_parallel(std::min(settings_.threads, size_of(tasks)), control_, [&](int) {
            Path path{std::vector(count + 1, Doubles(static_cast<std::size_t>(patterns_) * length_)),
                      Patterns(count)};
            for (int task; path.complete && (task = next++) < size_of(tasks);) {
                int left = count;
                for (int child : tasks[task].first) enter(path, left--, child);
                descend(path, left, tasks[task].tied);
            }
            nodes_ += path.nodes;
            if (!path.complete) complete = false;
        });
        return complete;
    }

    CoverNode node(const Path& path, int left) const {
        return {path.values[left].data(), columns_[left - 1].data(), rests_[left - 1].data(), patterns_,
                length_};
    }

    void enter(Path& path, int left, int child) const {
        path.patterns[left - 1] = child;
        kernels_.enter_cover_child(node(path, left), child, &costs_[child * patterns_],
                                   path.values[left - 1].data());
    }

    void descend(Path& path, int left, int tied) {
        if (!(path.complete = running(path.nodes))) return;
        ++path.nodes;
        std::pair<double, int> children[1 << kMaxExactCoverK];
        int count = 0;
        for (int child = 0; child < patterns_; ++child) {
            if (!in_order(child, tied)) continue;
            double now = 0, most = 0;
            kernels_.bound_cover_child(node(path, left), child, &costs_[child * patterns_], &now, &most);
            if (now > best_) record(path, left, child, now);
            if (left > 1) children[count++] = {std::min(most, now + optima_[left - 1]), child};
        }
        std::stable_sort(children, children + count, std::greater{});
        for (int at = 0; at < count && path.complete; ++at) {
            const auto [bound, child] = children[at];
            if (bound <= pruning_threshold(best_, gap_)) return record_pruned(bound);
            enter(path, left, child);
            descend(path, left - 1, still_tied(child, tied));
        }
    }

    // Updates the incumbent. Every node gives a feasible solution, in which the remaining columns are unused.
    void record(const Path& path, int left, int child, double value) {
        const std::lock_guard lock(mutex_);
        if (value <= best_) return;
        best_ = value;
        best_patterns_ = path.patterns;
        std::fill_n(best_patterns_.begin(), left - 1, 0);
        best_patterns_[left - 1] = child;
    }

    void record_pruned(double bound) {
        if (bound <= best_) return;
        const std::lock_guard lock(mutex_);
        pruned_bound_ = std::max(pruned_bound_, bound);
    }

    std::vector<Block> best_blocks() const {
        std::vector<Block> blocks(settings_.k);
        const auto join = [&](int line, int pattern, bool is_row) {
            for (int k = 0; k < settings_.k; ++k)
                if (pattern >> k & 1)
                    (is_row != matrix_.transposed ? blocks[k].rows : blocks[k].columns).push_back(line);
        };
        Patterns of_columns(matrix_.columns);
        for (int at = 0; at < size_of(best_patterns_); ++at) of_columns[order_[at]] = best_patterns_[at];
        for (int j = 0; j < matrix_.columns; ++j) join(j, of_columns[j], false);
        for (int i = 0; i < matrix_.rows; ++i) {
            std::vector<double> values(patterns_);
            for (int at = 0; at < size_of(best_patterns_); ++at)
                for (int own = 1, child = best_patterns_[at]; own < patterns_; ++own)
                    if (own & child) values[own] += columns_[at][i] - costs_[child * patterns_ + own];
            join(i, static_cast<int>(std::max_element(values.begin(), values.end()) - values.begin()), true);
        }
        return blocks;
    }

    const Kernels& kernels_ = kernels();
    const Weights weights_;
    const MultiSettings& settings_;
    Control& control_;
    const Dense matrix_;
    const int patterns_, length_;
    std::vector<int> order_;
    std::vector<double> positive_, costs_;

    std::vector<Doubles> columns_;
    std::vector<Doubles> rests_;  // rests_[c]: each row's positive cells in the first c columns
    std::vector<double> optima_;  // dolls_[c]: the optimum on the first c columns

    std::mutex mutex_;
    std::atomic<double> best_ = 0;
    Patterns best_patterns_;
    double pruned_bound_ = 0, gap_ = 0;
    std::atomic<std::uint64_t> nodes_ = 0;
};

}  // namespace

Found exact_cover(const Weights& weights, const MultiSettings& settings, Control& control) {
    return RussianDollSearch(weights, settings, control).solve();
}

}  // namespace mssm
