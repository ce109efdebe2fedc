#include "multi/residual.hpp"

namespace mssm {

Residual::Residual(const Weights& weights, const MultiSettings& settings)
    : weights_(weights), held_weight_(settings.overlap_weight()) {
    // A cell that outweighs all positive cells of its line keeps that line out. Lower cells are clipped,
    // because in float they would round the other cells away. A minimum size can force a negative line in, so
    // the cells are then clipped at a lower value.
    const bool forced = settings.limits.rows.low > 1 || settings.limits.columns.low > 1;
    std::array gains{std::vector<double>(weights.rows), std::vector<double>(weights.columns)},
        magnitudes = gains;
    double heaviest = 0;
    for_each_cell(weights.rows, weights.columns, [&](int i, int j) {
        const double cell = weights(i, j), gain = std::max(cell, 0.0);
        const double magnitude = forced && cell > -kInfinity ? std::abs(cell) : gain;
        gains[kRows][i] += gain;
        gains[kColumns][j] += gain;
        magnitudes[kRows][i] += magnitude;
        magnitudes[kColumns][j] += magnitude;
        heaviest = std::max(heaviest, cell);
    });
    for (Side side : {kRows, kColumns}) {
        const double widest = *std::max_element(magnitudes[side].begin(), magnitudes[side].end());
        lowest_[other(side)] = -2 * std::min(widest, heaviest * weights.rows * weights.columns);
        heaviest_[side] = decreasing_order(gains[side]);
    }
    if (heaviest > 0) scale_ = unit_scale(heaviest);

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
