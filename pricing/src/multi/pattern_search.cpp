// Local search for K submatrices. Each thread walks from answer to answer by improving a window of a few
// submatrices with the others held, so no cost is exponential in K.
#include <mutex>

#include "multi/window.hpp"
#include "single/single.hpp"

namespace mssm {

namespace {

constexpr int kWindowForLargeK = 4;
// A walk may go this far below the best answer, as a share of one window's worth.
constexpr double kSlack = 0.005;
// Above this many cells, the copy that an exact search needs costs more than it brings.
constexpr double kMostCellsToSolve = 2e6;
// Each thread has 10 bytes a cell of its own.
constexpr double kMostCellsOverThreads = 6e7;

// One visit to a window. Where that is the whole answer, only a kick can lead anywhere new.
struct Effort {
    int fewest_kicks, most_kicks, patience;
};
constexpr Effort kOnTheWhole{1, 6, 25}, kOnAWindow{0, 2, 12};

// The best answer of all the threads. It always has K blocks, of which some may be empty.
class Best {
  public:
    Best(const MultiSettings& settings, Control& control)
        : settings_(settings), control_(control), blocks_(settings.k) {}

    void offer(const std::vector<Block>& blocks, double value) {
        const std::lock_guard lock(mutex_);
        if (!(value > value_)) return;
        blocks_ = blocks;
        value_ = value;
        control_.report_objective(value);
    }
    double value() const { return value_; }
    bool reached_target() const { return value_ >= settings_.target; }
    std::vector<Block> blocks() const {
        const std::lock_guard lock(mutex_);
        return blocks_;
    }

  private:
    const MultiSettings& settings_;
    Control& control_;
    mutable std::mutex mutex_;
    std::vector<Block> blocks_;
    std::atomic<double> value_ = 0;
};

class Walker {
  public:
    Walker(const Weights& weights, const MultiSettings& settings, Best& best, Control& control, int thread)
        : weights_(weights),
          settings_(settings),
          best_(best),
          control_(control),
          thread_(thread),
          width_(settings.k <= kWidestPattern ? settings.k : kWindowForLargeK),
          random_(settings.seed, thread),
          residual_(weights, settings),
          window_(residual_, settings, width_, control, random_),
          blocks_(settings.k) {}

    std::uint64_t walk() {
        adopt(best_.blocks());
        // From nothing, this is the greedy method.
        if (thread_ == 0 && settings_.start.empty()) solve_each(0.25);
        if (thread_ == 0)
            for (Side side : {kRows, kColumns}) offer_heaviest_lines(side);
        std::uint64_t climbs = 0, idle_since = 0;
        double record = best_.value(), solved = record;
        while (climbs - idle_since < settings_.node_limit && control_.running() && !best_.reached_target()) {
            climbs += improve_window();
            if (best_.value() > record * (1 + 1e-9)) idle_since = climbs;
            record = best_.value();
            const bool stale = climbs - idle_since > 200u * settings_.k;
            if (thread_ == 0 && stale && solved < record) {
                adopt(best_.blocks());
                solve_each(0.1);
                solved = best_.value();
            } else if (width_ < settings_.k && value_ < lowest_accepted()) {
                adopt(best_.blocks());
            }
        }
        return climbs;
    }

  private:
    double lowest_accepted() const {
        return best_.value() * (1 - kSlack * width_ / settings_.k * width_ / settings_.k);
    }
    bool holds_others() const { return width_ < settings_.k; }

    void adopt(std::vector<Block> blocks) {
        for (int k = 0; k < settings_.k && holds_others(); ++k) {
            if (blocks[k].rows == blocks_[k].rows && blocks[k].columns == blocks_[k].columns) continue;
            residual_.release(blocks_[k]);
            residual_.hold(blocks[k]);
        }
        blocks_ = std::move(blocks);
        value_ = value_of(weights_, settings_, blocks_);
    }

    // A submatrix for each of the K heaviest lines. In a sparse matrix that can beat any few large ones, and
    // no small change leads there from them.
    void offer_heaviest_lines(Side side) {
        const Weights view = side == kRows ? weights_ : weights_.transposed();
        std::vector<Block> blocks(settings_.k);
        for (int k = 0; k < std::min(settings_.k, view.rows); ++k) {
            Block block{{residual_.heaviest(side)[k]}, {}};
            for (int j = 0; j < view.columns; ++j)
                if (view(block.rows.front(), j) > 0) block.columns.push_back(j);
            if (side == kColumns) std::swap(block.rows, block.columns);
            const Limits& limits = settings_.limits;
            if (limits.rows.holds(size_of(block.rows)) && limits.columns.holds(size_of(block.columns)))
                blocks[k] = std::move(block);
        }
        best_.offer(blocks, value_of(weights_, settings_, blocks));
    }

    int improve_window() {
        const std::vector<int> slots = choose_window();
        std::vector<Block> inside;
        for (int k : slots) {
            inside.push_back(blocks_[k]);
            if (holds_others()) residual_.release(blocks_[k]);
        }
        // While submatrices are unused, filling them gains far more than polishing.
        const bool filling = holds_others() && inside.front().rows.empty() && ++fillings_ <= settings_.k;
        const Effort effort = holds_others() ? kOnAWindow : kOnTheWhole;
        const int kicks = effort.fewest_kicks + random_.below(effort.most_kicks - effort.fewest_kicks + 1);
        const int climbs =
            filling ? window_.improve(inside, 0, 1) : window_.improve(inside, kicks, effort.patience);

        const auto exchange = [&] {
            for (int place = 0; place < width_; ++place) std::swap(blocks_[slots[place]], inside[place]);
        };
        exchange();
        const double value = value_of(weights_, settings_, blocks_);
        if (value > 0.97 * best_.value())
            for (int k : slots) window_.remember(blocks_[k]);
        if (value >= std::min(value_, lowest_accepted())) {
            best_.offer(blocks_, value_ = value);
        } else {
            exchange();
        }
        for (int k : slots)
            if (holds_others()) residual_.hold(blocks_[k]);
        return climbs;
    }

    // Unused submatrices while they are being filled; otherwise one at random, and mostly those that it
    // touches.
    std::vector<int> choose_window() {
        std::vector<int> slots = first_integers(settings_.k);
        if (!holds_others()) return slots;
        random_.shuffle(slots);
        const auto unused = [&](int k) { return blocks_[k].rows.empty(); };
        if (fillings_ < settings_.k &&
            std::stable_partition(slots.begin(), slots.end(), unused) != slots.begin()) {
            slots.resize(width_);
            return slots;
        }
        const auto shared = [](const std::vector<int>& a, const std::vector<int>& b) {
            std::vector<int> both;
            std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
            return (size_of(both) + 0.1) / (std::min(size_of(a), size_of(b)) + 1);
        };
        const auto closeness = [&](int k) {
            return shared(blocks_[k].rows, blocks_[slots[0]].rows) +
                   shared(blocks_[k].columns, blocks_[slots[0]].columns);
        };
        for (int place = 1; place + 1 < width_; ++place)
            for (int tries = 0; tries < 2; ++tries) {
                const int rival = place + random_.below(settings_.k - place);
                if (closeness(slots[rival]) > closeness(slots[place])) std::swap(slots[place], slots[rival]);
            }
        slots.resize(width_);
        return slots;
    }

    // Each submatrix in turn becomes the best one on what the others leave, by the exact search. A few nodes
    // prove that on a narrow matrix; on a wide one it is a strong local search.
    void solve_each(double share_of_time) {
        if (static_cast<double>(weights_.rows) * weights_.columns > kMostCellsToSolve) return;
        Control inner(share_of_time * control_.seconds(), [&](double, double) { return control_.running(); });
        SingleSettings single;
        single.limits = settings_.limits;
        single.seed = random_.next();
        single.keep = 8;
        single.node_limit = 200;
        std::vector<double> cells(static_cast<std::size_t>(weights_.rows) * weights_.columns);
        const Weights left{cells.data(), weights_.rows, weights_.columns, weights_.columns, 1};
        const auto cell = [&](int i, int j) -> double& {
            return cells[static_cast<std::size_t>(i) * left.columns + j];
        };
        for (int k = 0; k < settings_.k && inner.running() && control_.running(); ++k) {
            std::vector<Block> blocks = blocks_;
            blocks[k] = {};
            for_each_cell(left.rows, left.columns, [&](int i, int j) { cell(i, j) = weights_(i, j); });
            for (const Block& held : blocks)
                for (int i : held.rows)
                    for (int j : held.columns)
                        cell(i, j) = settings_.disjoint ? -kInfinity : -settings_.penalty;
            single.start = {blocks_[k]};
            const Found found = exact(left, single, inner);
            if (!found.blocks.empty()) blocks[k] = found.blocks.front();
            adopt(std::move(blocks));
            best_.offer(blocks_, value_);
        }
    }

    const Weights weights_;
    const MultiSettings& settings_;
    Best& best_;
    Control& control_;
    const int thread_, width_;
    Random random_;
    Residual residual_;
    Window window_;
    std::vector<Block> blocks_;
    double value_ = 0;
    int fillings_ = 0;
};

}  // namespace

Found pattern_search(const Weights& weights, const MultiSettings& settings, Control& control) {
    Best best(settings, control);
    std::vector<Block> start = settings.start;
    start.resize(settings.k);
    best.offer(start, value_of(weights, settings, start));

    const double cells = static_cast<double>(weights.rows) * weights.columns;
    const int threads = std::clamp(static_cast<int>(kMostCellsOverThreads / cells), 1, settings.threads);
    std::atomic<std::uint64_t> climbs = 0;
    in_parallel(threads, control,
                [&](int thread) { climbs += Walker(weights, settings, best, control, thread).walk(); });
    return {best.blocks(), kInfinity, climbs, !control.stopped()};
}

}  // namespace mssm
