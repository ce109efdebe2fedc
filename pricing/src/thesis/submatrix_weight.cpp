#include "thesis/submatrix_weight.hpp"

namespace mssm {

std::optional<Branch<int>> SubmatrixWeight::expand() {
    double bound = kInfinity;
    for (bool changed = true; changed && control_.running();) {
        changed = false;
        for (Side* side : {&rows_, &columns_}) {
            const double base = base_bound(*side);
            if (prune(bound = std::min(bound, base))) return std::nullopt;
            changed |= filter(*side, base);
        }
        if (!changed && tighter_) changed = apply_new_rules(rows_) || apply_new_rules(columns_);
    }
    offer();  // Theorem 6
    if (tighter_) bound = std::min({bound, new_bound(rows_), new_bound(columns_)});
    return prune(bound) ? std::nullopt : branch(bound);
}

// Excludes a line that cannot gain, and includes one without which the node would be pruned (Theorem 7, and
// rules 6.14 and 6.15). Run to a fixed point on both sides, this also gives Theorem 9.
bool SubmatrixWeight::filter(Side& side, double bound) {
    const int before = side.free.size();
    side.free.for_each([&](int line) {
        if (side.most(line) < 0)
            fix(side, line, false);
        else if (prune(bound - side.most(line)))
            fix(side, line, true);
    });
    return side.free.size() < before;
}

bool SubmatrixWeight::apply_new_rules(Side& side) {
    Side& across = other(side);
    const int before = side.free.size() + across.free.size();
    find_explicit_bounds(side);
    // Theorem 11: exclude a line whose explicit bound is negative. This also covers the pairs of Theorem 10.
    side.free.for_each([&](int line) {
        if (explicit_[line] < 0) fix(side, line, false);
    });
    // Theorem 12, in its stronger form: include a line of the other side that gains even in the worst case. A
    // crossing line costs it at most that line's explicit bound, because beyond that it would be left out.
    across.free.for_each([&](int k) {
        double least = across.sum[k];
        for (int line : side.free) least += std::max(std::min(cell(side, line, k), 0.0), -explicit_[line]);
        if (least > 0) {
            fix(across, k, true);
            // Line k is now fixed in, so the explicit bounds can no longer assume that it may be left out.
            for (int line : side.free)
                explicit_[line] += positive_part(cell(side, line, k) - modified_across_[k]);
        }
    });
    return side.free.size() + across.free.size() < before;
}

// Computes the modified bounds of the other side (Definition 16), then the explicit bounds (Definition 17).
void SubmatrixWeight::find_explicit_bounds(Side& side) {
    const Side& across = other(side);
    modified_across_ = across.sum;
    for (int line : side.free)
        if (side.most(line) >= 0)
            for (int k : across.free) modified_across_[k] += positive_part(cell(side, line, k));
    explicit_ = side.sum;
    for (int line : side.free)
        for (int k : across.free)
            explicit_[line] += positive_part(std::min(cell(side, line, k), modified_across_[k]));
}

// The tighter dual bound of §6.4 (Definitions 18 and 19), built from the explicit bounds.
double SubmatrixWeight::new_bound(Side& side) {
    const Side& across = other(side);
    find_explicit_bounds(side);
    double bound = 0;
    for (int line : side.possible)
        if (side.in[line] || explicit_[line] >= 0) bound += side.sum[line];
    for (int k : across.free) {
        double surplus = across.sum[k];
        for (int line : side.free) {
            const double gain = positive_part(cell(side, line, k));
            if (explicit_[line] < 0) continue;
            if (modified_across_[k] >= 0) bound += gain;
            surplus += std::max(gain - positive_part(std::min(gain, modified_across_[k])),
                                positive_part(std::min(side.sum[line], 0.0) + gain));
        }
        if (surplus >= 0) bound += across.sum[k];
    }
    return bound;
}

Found base_ub(const Weights& weights, const SingleSettings& settings, Control& control) {
    return search_whole_tree(SubmatrixWeight(weights, settings, control, false), settings, control);
}

Found new_ub(const Weights& weights, const SingleSettings& settings, Control& control) {
    return search_whole_tree(SubmatrixWeight(weights, settings, control, true), settings, control);
}

}  // namespace mssm
