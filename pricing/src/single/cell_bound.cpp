#include "single/cell_bound.hpp"

#include "cuts/cell_relaxation.hpp"
#include "cuts/proof.hpp"

namespace mssm {

namespace {

// The steps in a round that has a warm start. A node with a wide gap is far from being pruned, so it gains
// more from settled multipliers than from quick branching.
constexpr int kLaterSteps = 12, kStepsAtWideGap = 30;
constexpr double kWideGap = 0.1;
// A node gets another round if the last one gained more than this share of the gap that is left.
constexpr double kWorthAnotherRound = 0.5;
// The proof's tolerance, as a share of the node's gap, and at most as a share of its value. A tree that does
// not finish keeps that tolerance in its bound.
constexpr double kProofTolerance = 0.3, kMaxTolerance = 0.02;
// Among equally undecided columns, branching on one that is closer to "in" gives a smaller tree.
constexpr double kFavourIn = 0.3;

}  // namespace

CellBound::CellBound(const Instance& instance, Control& control, Random random,
                     std::atomic<std::size_t>& stored_bytes, double most_stored)
    : instance_(instance),
      control_(control),
      random_(random),
      stored_bytes_(stored_bytes),
      most_stored_(static_cast<std::size_t>(most_stored)),
      bounds_(instance.columns()) {}

const NodeBounds& CellBound::evaluate(Subproblem& subproblem, double threshold, int threads) {
    CellStart start =
        subproblem.cell_start ? *subproblem.cell_start : CellStart{first_integers(instance_.rows())};
    const Range rows = instance_.binding_limits().rows;
    const int taken = size_of(start.chosen_rows);
    const CellProblem problem(instance_, {start.free_rows, subproblem.free},
                              {start.chosen_rows, subproblem.chosen},
                              {{rows.low - taken, rows.high - taken}, subproblem.count});
    CellIterate iterate =
        start.iterate ? CellIterate(problem, *start.iterate, random_) : CellIterate(problem, random_);
    const double old_gap = relative_gap(threshold, subproblem.bound);
    const int steps = !start.iterate ? kFirstSteps : old_gap > kWideGap ? kStepsAtWideGap : kLaterSteps;
    const double estimate = CellRelaxation(problem, iterate, control_).advance(steps, threads, old_gap);

    bounds_.bound = kInfinity;
    std::fill(bounds_.if_in.begin(), bounds_.if_in.end(), kInfinity);
    std::fill(bounds_.if_out.begin(), bounds_.if_out.end(), kInfinity);
    fixed_rows_bound_ = -kInfinity;
    if (!control_.stopped()) {
        // The bound usually ends a few per cent above the estimate.
        const double gap = std::min(subproblem.bound - threshold,
                                    std::abs(estimate - threshold) + 0.03 * std::abs(threshold));
        const double value = std::max(std::abs(estimate), std::abs(threshold));
        prove(problem, iterate, start, threshold,
              std::clamp(kProofTolerance * gap, 1e-4 * std::abs(threshold), kMaxTolerance * value));
    }
    improving_ = start.bound - bounds_.bound > kWorthAnotherRound * (bounds_.bound - threshold);
    start.bound = bounds_.bound;
    choose_branching(problem, iterate, subproblem);

    // Where this iterate has failed or memory is short, the nodes below start from an ancestor's.
    iterate.adapt_rank(estimate, bounds_.bound);
    if (bounds_.bound < kInfinity && stored_bytes_ < 2 * most_stored_)
        start.iterate = stored(std::move(iterate));
    subproblem.cell_start = std::make_shared<const CellStart>(std::move(start));
    return bounds_;
}

void CellBound::prove(const CellProblem& problem, const CellIterate& iterate, CellStart& start,
                      double threshold, double tolerance) {
    const CellProof proof(problem, iterate, threshold - instance_.cell_error(), tolerance, control_);
    bounds_.bound = proof.bound() + instance_.cell_error();
    if (!proof.has_drops()) return;
    for (int j = 0; j < problem.column_count() - problem.count_limited(); ++j) {
        const BoundDrop drop = proof.column_drop(j);
        bounds_.if_in[j] = bounds_.bound - drop.if_in;
        bounds_.if_out[j] = bounds_.bound - drop.if_out;
    }
    const std::vector<BoundDrop> drops = proof.row_drops(bounds_.bound - threshold);
    start.free_rows.clear();
    for (int i = 0; i < problem.row_count(); ++i) {
        const double lower = bounds_.bound - std::max(drops[i].if_in, drops[i].if_out);
        if (lower <= threshold) {
            fixed_rows_bound_ = std::max(fixed_rows_bound_, lower);
            if (drops[i].if_out > drops[i].if_in) start.chosen_rows.push_back(problem.rows[i]);
        } else {
            start.free_rows.push_back(problem.rows[i]);
        }
    }
}

void CellBound::choose_branching(const CellProblem& problem, const CellIterate& iterate,
                                 const Subproblem& subproblem) {
    const int free = size_of(subproblem.free), rank = iterate.rank;
    // The multiplier of a column's ball says how much the bound depends on it, so it weighs the variances.
    std::vector<float> total(rank), variances(rank);
    rounded_ = subproblem.chosen;
    for (int j = 0; j < free; ++j) {
        const float* vector = iterate.column_vector(j);
        if (vector[0] > 0.5f) rounded_.push_back(subproblem.free[j]);
        for (int l = 0; l < rank; ++l) {
            total[l] += vector[l];
            variances[l] += iterate.column_multipliers[j] * vector[l] * vector[l];
        }
    }
    std::sort(rounded_.begin(), rounded_.end());
    // The variance of all columns along this vector, which is what deciding it would remove.
    const auto explained = [&](const float* vector) {
        double weighted = 0, squares = 1e-9;
        for (int l = 1; l < rank; ++l) {
            weighted += variances[l] * vector[l] * vector[l];
            squares += vector[l] * vector[l];
        }
        return weighted / squares;
    };
    double by_column = 0;
    for (int j = 0; j < free; ++j) {
        const double y = iterate.column_vector(j)[0], multiplier = iterate.column_multipliers[j];
        const double removed = explained(iterate.column_vector(j)) * 4 * y * (1 - y);
        bounds_.score[j] = removed * multiplier * multiplier * (1 + kFavourIn * (2 * y - 1));
        by_column = std::max(by_column, removed);
    }
    count_split_.reset();
    if (problem.count.low < problem.count.high && explained(total.data()) > by_column)
        count_split_ = std::clamp(static_cast<int>(total[0]), problem.count.low, problem.count.high - 1);
}

std::shared_ptr<const CellIterate> CellBound::stored(CellIterate iterate) {
    stored_bytes_ += iterate.bytes();
    return {new CellIterate(std::move(iterate)), [&bytes = stored_bytes_](const CellIterate* old) {
                bytes -= old->bytes();
                delete old;
            }};
}

}  // namespace mssm
