// Local search for K submatrices. Each thread repeatedly improves a window, which is a group of a few
// submatrices, while the others are held fixed. So no cost is exponential in K.
#include <mutex>

#include "multi/window.hpp"
#include "single/single.hpp"

namespace mssm {

namespace {

constexpr int kWindowForLargeK = 4;
// A thread accepts a solution that is worse than the incumbent by up to this fraction of one window's value.
// The fraction shrinks further as the window becomes a smaller part of the solution.
constexpr double kAcceptance = 0.005;
// Above this many cells, copying the matrix for an exact search costs more than the search gains.
constexpr double kMaxCellsToSolve = 2e6;
// Each thread needs 10 bytes per cell, so a large matrix gets fewer threads.
constexpr double kMaxCellsOverThreads = 6e7;

// The effort spent on one window. A window that is the whole solution is already at a local optimum, so it
// gets at least one perturbation.
struct Effort {
    int min_perturbations, max_perturbations, patience;
};
constexpr Effort kWholeEffort{1, 6, 25}, kWindowEffort{0, 2, 12};

// The best solution of all threads. It always has K blocks, of which some may be empty.
class MultiIncumbent {
  public:
    MultiIncumbent(const MultiSettings& settings, Control& control)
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

class SearchThread {
  public:
    SearchThread(const Weights& weights, const MultiSettings& settings, MultiIncumbent& incumbent,
                 Control& control, int thread)
        : weights_(weights),
          settings_(settings),
          incumbent_(incumbent),
          control_(control),
          thread_(thread),
          width_(settings.k <= kMaxPatternWidth ? settings.k : kWindowForLargeK),
          random_(settings.seed, thread),
          residual_(weights, settings),
          window_(residual_, settings, width_, control, random_),
          blocks_(settings.k) {}

    std::uint64_t run() {
        adopt(incumbent_.blocks());
        // From an empty solution, this is the greedy method.
        if (thread_ == 0 && settings_.start.empty()) solve_each(0.25);
        if (thread_ == 0)
            for (Side side : {kRows, kColumns}) offer_heaviest_lines(side);
        std::uint64_t climbs = 0, idle_since = 0;
        double record = incumbent_.value(), solved = record;
        while (climbs - idle_since < settings_.node_limit && control_.running() &&
               !incumbent_.reached_target()) {
            climbs += improve_window();
            if (incumbent_.value() > record * (1 + 1e-9)) idle_since = climbs;
            record = incumbent_.value();
            const bool stalled = climbs - idle_since > 200u * settings_.k;
            if (thread_ == 0 && stalled && solved < record) {
                adopt(incumbent_.blocks());
                solve_each(0.1);
                solved = incumbent_.value();
            } else if (holds_others() && value_ < lowest_accepted()) {
                adopt(incumbent_.blocks());
            }
        }
        return climbs;
    }

  private:
    double lowest_accepted() const {
        return incumbent_.value() * (1 - kAcceptance * width_ / settings_.k * width_ / settings_.k);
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

    // Offers a solution with one submatrix for each of the K heaviest lines. In a sparse matrix this can beat
    // solutions with large submatrices, and local search cannot reach it from them.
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
        incumbent_.offer(blocks, value_of(weights_, settings_, blocks));
    }

    int improve_window() {
        const std::vector<int> members = choose_window();
        std::vector<Block> inside;
        for (int k : members) {
            inside.push_back(blocks_[k]);
            if (holds_others()) residual_.release(blocks_[k]);
        }
        // While some submatrices are empty, filling them gains far more than improving the others.
        const bool filling = holds_others() && inside.front().rows.empty() && ++fillings_ <= settings_.k;
        const Effort effort = holds_others() ? kWindowEffort : kWholeEffort;
        const int perturbations =
            effort.min_perturbations + random_.below(effort.max_perturbations - effort.min_perturbations + 1);
        const int climbs =
            filling ? window_.improve(inside, 0, 1) : window_.improve(inside, perturbations, effort.patience);

        const auto exchange = [&] {
            for (int place = 0; place < width_; ++place) std::swap(blocks_[members[place]], inside[place]);
        };
        exchange();
        const double value = value_of(weights_, settings_, blocks_);
        if (value > 0.97 * incumbent_.value())
            for (int k : members) window_.add_elite(blocks_[k]);
        if (value >= std::min(value_, lowest_accepted())) {
            incumbent_.offer(blocks_, value_ = value);
        } else {
            exchange();
        }
        for (int k : members)
            if (holds_others()) residual_.hold(blocks_[k]);
        return climbs;
    }

    // Chooses empty submatrices while those are being filled. After that, it chooses one at random, and
    // prefers others that share lines with it.
    std::vector<int> choose_window() {
        std::vector<int> members = first_integers(settings_.k);
        if (!holds_others()) return members;
        random_.shuffle(members);
        const auto unused = [&](int k) { return blocks_[k].rows.empty(); };
        if (fillings_ < settings_.k &&
            std::stable_partition(members.begin(), members.end(), unused) != members.begin()) {
            members.resize(width_);
            return members;
        }
        const auto shared = [](const std::vector<int>& a, const std::vector<int>& b) {
            std::vector<int> both;
            std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
            return (size_of(both) + 0.1) / (std::min(size_of(a), size_of(b)) + 1);
        };
        const auto closeness = [&](int k) {
            return shared(blocks_[k].rows, blocks_[members[0]].rows) +
                   shared(blocks_[k].columns, blocks_[members[0]].columns);
        };
        for (int place = 1; place + 1 < width_; ++place)
            for (int tries = 0; tries < 2; ++tries) {
                const int candidate = place + random_.below(settings_.k - place);
                if (closeness(members[candidate]) > closeness(members[place]))
                    std::swap(members[place], members[candidate]);
            }
        members.resize(width_);
        return members;
    }

    // Replaces each submatrix in turn by the best one on the cells that the others leave, using the exact
    // search with a node limit. That is optimal on a narrow matrix, and a strong heuristic on a wide one.
    void solve_each(double share_of_time) {
        if (static_cast<double>(weights_.rows) * weights_.columns > kMaxCellsToSolve) return;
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
                    for (int j : held.columns) cell(i, j) = settings_.overlap_weight();
            single.start = {blocks_[k]};
            const Found found = exact(left, single, inner);
            if (!found.blocks.empty()) blocks[k] = found.blocks.front();
            adopt(std::move(blocks));
            incumbent_.offer(blocks_, value_);
        }
    }

    const Weights weights_;
    const MultiSettings& settings_;
    MultiIncumbent& incumbent_;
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

Found iterated_local_search(const Weights& weights, const MultiSettings& settings, Control& control) {
    MultiIncumbent incumbent(settings, control);
    std::vector<Block> start = settings.start;
    start.resize(settings.k);
    incumbent.offer(start, value_of(weights, settings, start));

    const double cells = static_cast<double>(weights.rows) * weights.columns;
    const int threads = std::clamp(static_cast<int>(kMaxCellsOverThreads / cells), 1, settings.threads);
    std::atomic<std::uint64_t> climbs = 0;
    in_parallel(threads, control, [&](int thread) {
        climbs += SearchThread(weights, settings, incumbent, control, thread).run();
    });
    return {incumbent.blocks(), kInfinity, climbs, !control.stopped()};
}

}  // namespace mssm
