#include "thesis/submatrix_weight.hpp"

namespace mssm {

std::optional<Branch<int>> SubmatrixWeight::expand() {
    double bound = kInfinity;
    for (bool changed = true; changed && control_.running();) {
        changed = false;
        for (Side* side : {&rows_, &columns_}) {
            const double base = base_bound(*side);
            if (closes(bound = std::min(bound, base))) return std::nullopt;
            changed |= filter(*side, base);
        }
        if (!changed && tighter_) changed = apply_new_rules(rows_) || apply_new_rules(columns_);
    }
    offer();  // Theorem 6
    if (tighter_) bound = std::min({bound, new_bound(rows_), new_bound(columns_)});
    return closes(bound) ? std::nullopt : branch(bound);
}

// Theorem 7, and the rules 6.14 and 6.15. Run to a fixed point on both sides, it is also Theorem 9.
bool SubmatrixWeight::filter(Side& side, double bound) {
    const int before = side.free.size();
    side.free.for_each([&](int line) {
        if (side.most(line) < 0)
            fix(side, line, false);
        else if (closes(bound - side.most(line)))
            fix(side, line, true);
    });
    return side.free.size() < before;
}

bool SubmatrixWeight::apply_new_rules(Side& side) {
    Side& across = other(side);
    const int before = side.free.size() + across.free.size();
    find_explicit_bounds(side);
    // Theorem 11. A pair that meets Theorem 10 has a negative explicit bound, so it goes here too.
    side.free.for_each([&](int line) {
        if (explicit_[line] < 0) fix(side, line, false);
    });
    // Theorem 12, in its stronger form: a line that would lose more than it is worth leaves instead.
    across.free.for_each([&](int k) {
        double least = across.sum[k];
        for (int line : side.free) least += std::max(std::min(cell(side, line, k), 0.0), -explicit_[line]);
        if (least > 0) {
            fix(across, k, true);
            // The line just chosen can no longer leave with those that it depends on.
            for (int line : side.free)
                explicit_[line] += positive_part(cell(side, line, k) - modified_across_[k]);
        }
    });
    return side.free.size() + across.free.size() < before;
}

// Definition 16 for the lines across, then Definition 17.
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

// Definitions 18 and 19.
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
