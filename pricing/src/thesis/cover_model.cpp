#include "thesis/cover_model.hpp"

#include <utility>

namespace mssm {

CoverModel::CoverModel(const Weights& weights, const MultiSettings& settings, Control& control)
    : matrix_(weights),
      settings_(settings),
      control_(control),
      sizes_{matrix_.rows, matrix_.columns},
      states_(at({settings.k, 0, 0}), kFree),
      counters_(states_.size()),
      cells_(matrix_.cells.size(), {0, static_cast<std::uint16_t>(settings.k)}),
      bound_(matrix_.positive) {
    for_each_cell(sizes_[0], sizes_[1], [&](int i, int j) {
        count({0, 0, i}, kFree, cells_.front(), matrix_(i, j), 1);
        count({0, 1, j}, kFree, cells_.front(), matrix_(i, j), 1);
    });
    for (int k = 1; k < settings.k; ++k)
        std::copy_n(counters_.begin(), at({1, 0, 0}),
                    counters_.begin() + static_cast<std::ptrdiff_t>(at({k, 0, 0})));
}

template <class Visit>
void CoverModel::for_each_free(Visit visit) {
    std::size_t index = 0;
    for (int k = 0; k < settings_.k; ++k)
        for (int side = 0; side < 2; ++side)
            for (int line = 0; line < sizes_[side]; ++line, ++index)
                if (states_[index] == kFree) visit(Membership{k, side, line}, counters_[index]);
}

std::optional<Branch<Membership>> CoverModel::expand() {
    // Dominance (Theorems 4 and 5): include a line that always gains, and exclude one that always loses. The
    // counters are restored by subtraction, so only values larger than their rounding error are trusted.
    const double rounding = 1e-10 * matrix_.positive;
    for (std::size_t before = changes_.size() + 1; before != changes_.size() && control_.running();) {
        before = changes_.size();
        for_each_free([&](Membership member, const Counters& counters) {
            if (counters.worst > rounding || counters.best < -rounding)
                apply(member, counters.worst > rounding);
        });
    }

    if (value_ > best_value_) {
        best_.clear();
        std::copy_if(changes_.begin(), changes_.end(), std::back_inserter(best_),
                     [&](Membership member) { return states_[at(member)] == kIn; });
        control_.report_objective(best_value_ = value_);
    }
    if (bound_ <= pruning_threshold(best_value_, settings_.gap)) {
        pruned_bound_ = std::max(pruned_bound_, bound_);
        return std::nullopt;
    }

    // Branch on the largest immediate gain, and break ties by the largest potential gain (§4.2.4).
    std::optional<Branch<Membership>> branch;
    Counters top;
    for_each_free([&](Membership member, const Counters& counters) {
        const bool tied = std::abs(counters.gain - top.gain) <= rounding;
        if (!branch || (tied ? counters.potential > top.potential : counters.gain > top.gain)) {
            branch = {member, bound_};
            top = counters;
        }
    });
    return branch;
}

void CoverModel::apply(Membership member, bool in) {
    changes_.push_back(member);
    set(member, in ? kIn : kOut);
}

void CoverModel::restore() {
    for (; changes_.size() > marks_.back().changes; changes_.pop_back()) set(changes_.back(), kFree);
    value_ = marks_.back().value;
    bound_ = marks_.back().bound;
    marks_.pop_back();
}

// Each counter is a sum of one term per cell (see `count`). So a change replaces the old terms.
void CoverModel::set(Membership member, State state) {
    const State old = std::exchange(states_[at(member)], state);
    const int side = member.side, covers = (state == kIn) - (old == kIn),
              support = (state != kOut) - (old != kOut);
    for (int line = 0; line < sizes_[1 - side]; ++line) {
        const Membership crossing{member.submatrix, 1 - side, line};
        const std::size_t index =
            side == 0 ? matrix_.index(member.line, line) : matrix_.index(line, member.line);
        const double weight = matrix_.cells[index];
        const Cell before = cells_[index];
        Cell& cell = cells_[index];
        count(crossing, old, before, weight, -1);
        count(crossing, state, before, weight, 1);
        if (states_[at(crossing)] == kIn) cell.covers = static_cast<std::uint16_t>(cell.covers + covers);
        if (states_[at(crossing)] != kOut) cell.support = static_cast<std::uint16_t>(cell.support + support);

        const auto worth = [&](Cell c) { return c.covers > 0 ? weight : 0.0; };
        const auto optimistic = [&](Cell c) {
            return c.covers > 0 || (c.support > 0 && weight > 0) ? weight : 0.0;
        };
        value_ += worth(cell) - worth(before);
        bound_ += optimistic(cell) - optimistic(before);

        if ((before.covers > 0) == (cell.covers > 0) && (before.support == 1) == (cell.support == 1))
            continue;
        for (int k = 0; k < settings_.k; ++k) {
            const Membership own{k, side, member.line}, across{k, 1 - side, line};
            for (const auto& [counted, other] : {std::pair{own, across}, std::pair{across, own}}) {
                count(counted, states_[at(other)], before, weight, -1);
                count(counted, states_[at(other)], cell, weight, 1);
            }
        }
    }
}

// Adds `sign` times one cell's term to a membership's counters. `across` is the state of the cell's other
// line in that submatrix.
void CoverModel::count(Membership member, State across, Cell cell, double weight, double sign) {
    if (across == kOut || cell.covers > 0) return;
    Counters& counters = counters_[at(member)];
    const double gain = sign * positive_part(weight), loss = sign * weight - gain;
    const bool certain = across == kIn && cell.support == 1;
    if (across == kIn) counters.gain += sign * weight;
    counters.potential += gain;
    counters.worst += loss + (certain ? gain : 0);
    counters.best += gain + (certain ? loss : 0);
}

Found CoverModel::found(const SearchEnd& end) const {
    std::vector<Block> blocks(settings_.k);
    for (Membership member : best_) {
        Block& block = blocks[member.submatrix];
        ((member.side == 0) != matrix_.transposed ? block.rows : block.columns).push_back(member.line);
    }
    for (Block& block : blocks) {
        std::sort(block.rows.begin(), block.rows.end());
        std::sort(block.columns.begin(), block.columns.end());
    }
    return {blocks, std::max({end.open, pruned_bound_, best_value_}), end.nodes, end.complete};
}

Found cover_exhaustive(const Weights& weights, const MultiSettings& settings, Control& control) {
    CoverModel model(weights, settings, control);
    return model.found(depth_first(model, control, model.matrix().positive, {.nodes = settings.node_limit}));
}

}  // namespace mssm
