#include "multi/residual.hpp"

namespace mssm {

Residual::Residual(const Weights& weights, const MultiSettings& settings)
    : weights_(weights), held_weight_(settings.disjoint ? -kInfinity : -settings.penalty) {
    // A cell that outweighs any line's positive ones shuts its line out. Lower ones would only drown the
    // others in rounding. Under a lower limit on size, a line below zero may be needed, so the floor lies
    // deeper.
    const bool forced = settings.limits.rows.low > 1 || settings.limits.columns.low > 1;
    std::array gains{std::vector<double>(weights.rows), std::vector<double>(weights.columns)}, masses = gains;
    double heaviest = 0;
    for_each_cell(weights.rows, weights.columns, [&](int i, int j) {
        const double cell = weights(i, j), gain = std::max(cell, 0.0);
        const double mass = forced && cell > -kInfinity ? std::abs(cell) : gain;
        gains[kRows][i] += gain;
        gains[kColumns][j] += gain;
        masses[kRows][i] += mass;
        masses[kColumns][j] += mass;
        heaviest = std::max(heaviest, cell);
    });
    for (Side side : {kRows, kColumns}) {
        const double widest = *std::max_element(masses[side].begin(), masses[side].end());
        lowest_[other(side)] = -2 * std::min(widest, heaviest * weights.rows * weights.columns);
        heaviest_[side] = first_integers(size_of(gains[side]));
        std::stable_sort(heaviest_[side].begin(), heaviest_[side].end(),
                         [&](int a, int b) { return gains[side][a] > gains[side][b]; });
    }
    if (heaviest > 0) scale_ = std::ldexp(1.0, -std::max(std::ilogb(heaviest) + 1, -1000));

    panels_ = {Panel(weights.columns, weights.rows), Panel(weights.rows, weights.columns)};
    for_each_cell(weights.rows, weights.columns, [&](int i, int j) { set(i, j, weights(i, j)); });
}

void Residual::change(const Block& block, int step) {
    holders_.resize(static_cast<std::size_t>(weights_.rows) * weights_.columns);
    for_each_cell(size_of(block.rows), size_of(block.columns), [&](int row, int column) {
        const int i = block.rows[row], j = block.columns[column];
        std::uint16_t& holders = holders_[static_cast<std::size_t>(i) * weights_.columns + j];
        holders = static_cast<std::uint16_t>(holders + step);
        set(i, j, holders > 0 ? held_weight_ : weights_(i, j));
    });
}

}  // namespace mssm
