#include "single/presolve.hpp"

#include <bit>

#include "common/random.hpp"

namespace mssm {

namespace {

// The fewest rows whose positive cells sum to more than `primal_bound`, or one more than all if none do.
int fewest_rows(std::vector<double> positive_sums, double primal_bound) {
    std::sort(positive_sums.begin(), positive_sums.end(), std::greater{});
    int count = 0;
    for (double total = 0; count < size_of(positive_sums); ++count)
        if ((total += positive_sums[count]) > primal_bound) break;
    return count + 1;
}

// A submatrix that beats the incumbent needs at least t rows. If a column's t best cells do not have a
// positive sum, it adds nothing to such a submatrix and can be dropped. The thesis's Theorem 7 is t = 1.
void drop_columns(const Weights& weights, const Limits& limits, double primal_bound,
                  const std::vector<int>& rows, std::vector<int>& columns, Control& control) {
    if (limits.columns.low > 1) return;
    std::vector<double> row_positive(rows.size()), column_total(columns.size());
    std::vector<int> positive_cells(columns.size());
    for_each_cell(size_of(rows), size_of(columns), [&](int i, int j) {
        const double cell = weights(rows[i], columns[j]);
        row_positive[i] += std::max(cell, 0.0);
        column_total[j] += cell;
        positive_cells[j] += cell > 0;
    });
    const int needed = std::max(limits.rows.low, fewest_rows(std::move(row_positive), primal_bound));

    std::vector<double> cells(rows.size());
    const auto useful = [&](int j) {
        if (needed > size_of(rows) || positive_cells[j] == 0) return false;
        if (positive_cells[j] >= needed || column_total[j] > 0 || !control.running()) return true;
        for (int i = 0; i < size_of(rows); ++i) cells[i] = weights(rows[i], columns[j]);
        std::nth_element(cells.begin(), cells.begin() + needed - 1, cells.end(), std::greater{});
        return std::accumulate(cells.begin(), cells.begin() + needed, 0.0) > 0;
    };
    std::vector<int> kept;
    for (int j = 0; j < size_of(columns); ++j)
        if (useful(j)) kept.push_back(columns[j]);
    columns = std::move(kept);
}

// Identical columns have the same sum over any rows, so some optimum takes all of them or none.
Groups merge_columns(const Weights& weights, const std::vector<int>& rows, const std::vector<int>& columns) {
    std::vector<std::uint64_t> hashes(columns.size());
    for_each_cell(size_of(rows), size_of(columns), [&](int i, int j) {
        hashes[j] = mix_bits(hashes[j] + std::bit_cast<std::uint64_t>(weights(rows[i], columns[j])));
    });
    std::vector<int> order = first_integers(size_of(columns));
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return hashes[a] < hashes[b]; });

    // Each column's leader is the first that equals it. Groups keep the order of their leaders.
    std::vector<int> leader = first_integers(size_of(columns));
    for (int at = 1; at < size_of(order); ++at) {
        const int j = order[at], before = order[at - 1];
        const auto same = [&](int i) { return weights(i, columns[j]) == weights(i, columns[before]); };
        if (hashes[j] == hashes[before] && std::all_of(rows.begin(), rows.end(), same))
            leader[j] = leader[before];
    }
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return leader[a] < leader[b]; });
    Groups groups;
    for (int j : order) {
        if (leader[j] == j) groups.starts.push_back(size_of(groups.members));
        groups.members.push_back(columns[j]);
    }
    groups.starts.push_back(size_of(groups.members));
    return groups;
}

}  // namespace

Groups Groups::singletons(std::vector<int> lines) {
    std::vector<int> starts = first_integers(size_of(lines) + 1);
    return {std::move(lines), std::move(starts)};
}

Reduction Reduction::none(const Weights& weights) {
    return {Groups::singletons(first_integers(weights.rows)),
            Groups::singletons(first_integers(weights.columns))};
}

Reduction presolve(const Weights& weights, const Limits& limits, double primal_bound, Control& control) {
    std::vector<int> rows = first_integers(weights.rows), columns = first_integers(weights.columns);
    // Another round is worth its time only if the last one removed many cells.
    constexpr double kDeepCut = 0.8;
    for (double cells = kInfinity; control.running();) {
        const double left = static_cast<double>(rows.size()) * static_cast<double>(columns.size());
        if (left >= kDeepCut * cells) break;
        cells = left;
        drop_columns(weights, limits, primal_bound, rows, columns, control);
        drop_columns(weights.transposed(), limits.transposed(), primal_bound, columns, rows, control);
    }
    const auto merged = [&](const Weights& view, Range range, const auto& across, const auto& lines) {
        const bool count_limited = range.binds(size_of(lines));
        return count_limited || !control.running() ? Groups::singletons(lines)
                                                   : merge_columns(view, across, lines);
    };
    return {merged(weights.transposed(), limits.rows, columns, rows),
            merged(weights, limits.columns, rows, columns)};
}

}  // namespace mssm
