#include "master/first_order.hpp"

#include <utility>

#include "common/weights.hpp"
#include "simd/panel.hpp"

namespace mssm {

namespace {

using Doubles = std::vector<double, CacheAligned<double>>;

// How heavy a level is to move, beside all of its set's shares together.
constexpr double kLevelMass = 0.1;
// The method converges where the primal and dual steps multiply to less than their limit.
constexpr double kStepShare = 0.99;

class Packing {
  public:
    Packing(const PackingProblem& problem, const PackingPoint& point)
        : problem_(problem),
          point_(point),
          length_(problem.length),
          sets_(size_of(problem.sets)),
          share_anchor_(point.shares, point.shares + at(sets_)),
          level_anchor_(point.levels, point.levels + sets_),
          price_anchor_(point.prices, point.prices + at(problem.columns)),
          slot_anchor_(*point.slot_price),
          shares_(share_anchor_),
          prices_(price_anchor_),
          net_(at(problem.columns)),
          load_(net_.size()),
          target_(length_),
          steps_(length_),
          idle_(sets_),
          crowds_(problem.columns) {
        for (std::size_t cell = 0; cell < net_.size(); ++cell)
            net_[cell] = problem.weights[cell] - prices_[cell];
        for (int i = 0; i < length_; ++i) {
            steps_[i] = 1 / problem.masses[i];
            level_mass_ += kLevelMass * problem.masses[i];
        }
        for (int set = 0; set < sets_; ++set) {
            idle_[set] = level_anchor_[set] == 0;
            if (set >= problem.reserved) slot_crowd_ += 1.0 / size_of(problem.sets[set]);
            for (int j : problem.sets[set]) ++crowds_[j];
        }
    }

    void step(Blend blend) {
        double used = 0;
        for (int set = 0; set < sets_; ++set) {
            const double reflected = move_set(set, blend);
            if (set >= problem_.reserved) used += reflected;
        }
        for (int j = 0; j < problem_.columns; ++j) {
            const PriceLine line{&prices_[at(j)],          &net_[at(j)],          &load_[at(j)],
                                 problem_.weights + at(j), problem_.caps + at(j), &price_anchor_[at(j)]};
            kernels_.settle_prices(line, problem_.masses, kStepShare / std::max(crowds_[j], 1), blend,
                                   length_);
        }
        double& price = *point_.slot_price;
        const double step = slot_crowd_ > 0 ? kStepShare * level_mass_ / slot_crowd_ : 0;
        price = blend.next * std::max(price + step * (used - problem_.slots), 0.0) + blend.now * price +
                blend.anchor * slot_anchor_;
    }

    void finish() const {
        std::copy(shares_.begin(), shares_.end(), point_.shares);
        std::copy(prices_.begin(), prices_.end(), point_.prices);
    }

  private:
    std::size_t at(int line) const { return static_cast<std::size_t>(line) * length_; }

    // Moves the set's shares and level along the gradient, and projects them back. Returns the reflected
    // level.
    double move_set(int set, Blend blend) {
        const std::vector<int>& columns = problem_.sets[set];
        const int size = size_of(columns);
        lines_.resize(size);
        for (int member = 0; member < size; ++member) lines_[member] = &net_[at(columns[member])];
        double& level = point_.levels[set];
        double next = std::max(level, 0.0);
        Excess excess = kernels_.advance_shares(target_.data(), &shares_[at(set)], lines_.data(), size,
                                                steps_.data(), problem_.masses, next, length_);
        // The rows that want more than the level pull it up. Newton's method ends once the same rows do so
        // twice.
        const double pull = level_mass_ * level - *point_.slot_price / size;
        for (int round = 0; set >= problem_.reserved && round < 20; ++round) {
            const double guess =
                std::exchange(next, std::max((pull + excess.amount) / (level_mass_ + excess.weight), 0.0));
            if (next == guess) break;
            const Excess before =
                std::exchange(excess, kernels_.excess_shares(target_.data(), problem_.masses, next, length_));
            if (excess.weight == before.weight) break;
        }
        if (set < problem_.reserved) next = 1;
        if (idle_[set] && next == 0) return 0;
        idle_[set] = false;

        for (int member = 0; member < size; ++member) lines_[member] = &load_[at(columns[member])];
        kernels_.settle_shares(&shares_[at(set)], target_.data(), &share_anchor_[at(set)], next, blend,
                               lines_.data(), size, length_);
        const double reflected = 2 * next - level;
        level = blend.next * next + blend.now * level + blend.anchor * level_anchor_[set];
        return reflected;
    }

    const Kernels& kernels_ = kernels();
    const PackingProblem& problem_;
    const PackingPoint& point_;
    const int length_, sets_;
    const Doubles share_anchor_, level_anchor_, price_anchor_;
    const double slot_anchor_;
    Doubles shares_, prices_, net_, load_, target_, steps_;
    std::vector<char> idle_;   // its level, and so all of its shares, have been 0 from the start
    std::vector<int> crowds_;  // how many sets hold each column
    double level_mass_ = 0, slot_crowd_ = 0;
    std::vector<double*> lines_;
};

}  // namespace

void improve_packing(const PackingProblem& problem, const PackingPoint& point, int steps) {
    Packing packing(problem, point);
    for (int step = 0; step + 1 < steps; ++step) {
        const double anchor = 1.0 / (step + 2);
        packing.step({2 * (1 - anchor), anchor - 1, anchor});
    }
    // A plain step, since a reflected point need not keep to the bounds.
    packing.step({1, 0, 0});
    packing.finish();
}

}  // namespace mssm
