// Kernels: the relaxation with cell cuts. docs/engine.md gives the cuts and the method.
#pragma once

#include "simd/algebra.hpp"

namespace mssm {
namespace {

constexpr int kLinesInRegisters = kManyRegisters ? 8 : 6;

// The part of a product that stays in registers: Count lines of Packs packs each.
template <int Count, int Packs>
inline void multiply_in_registers(const Product& product, int line, int at) {
    const float* factors = product.factors + line * product.line_step;
    const float* terms = product.terms + at;
    float* out = product.out + line * product.width + at;
    Pack sums[Count][Packs];
    for (int a = 0; a < Count; ++a)
        for (int p = 0; p < Packs; ++p)
            sums[a][p] = product.add ? load(out + a * product.width + p * kLanes) : Pack{};
    for (int k = 0; k < product.depth; ++k, factors += product.depth_step, terms += product.width) {
        Pack packs[Packs];
        for (int p = 0; p < Packs; ++p) packs[p] = load(terms + p * kLanes);
        for (int a = 0; a < Count; ++a)
            for (int p = 0; p < Packs; ++p) sums[a][p] += factors[a * product.line_step] * packs[p];
    }
    for (int a = 0; a < Count; ++a)
        for (int p = 0; p < Packs; ++p) store(out + a * product.width + p * kLanes, sums[a][p]);
}

// Does the lines from `line` on, Count at a time, and the last ones in smaller groups.
template <int Count>
void multiply_lines(const Product& given, int line) {
    const Product product = given;
    for (; line + Count <= product.lines; line += Count) {
        int at = 0;
        for (; at + 2 * kLanes <= product.width; at += 2 * kLanes)
            multiply_in_registers<Count, 2>(product, line, at);
        if (at < product.width) multiply_in_registers<Count, 1>(product, line, at);
    }
    if constexpr (Count > 1) multiply_lines<(Count > 4 ? 4 : Count / 2)>(product, line);
}

void multiply(const Product& product) {
    multiply_lines<kLinesInRegisters>(product, 0);
}

// Turns Z, in `net`, into the cells less their multipliers. Each multiplier is its stored value plus the
// penalty times its cut's excess, cut off at 0. The stored value then moves part of the way to it. Adds what
// the cuts give to each row to `row_gains`, and returns their constant.
template <bool Priced>
float update_multipliers(const CellStep step, const CellTile tile, const float* penalties, float* net,
                         float* row_gains) {
    Pack constant = {};
    for (int i = 0; i < kTile; i += kLanes) {
        const Pack row_penalty = load(penalties + i), x = load(tile.vectors + i);
        Pack row_gain = {}, over_sum = {}, price_sum = {};
        for (int j = 0, at = i; j < step.columns; ++j, at += kTile) {
            const Pack penalty = step.column_penalties[j] * row_penalty;
            const Pack old_in = load(tile.row_in + at), old_out = load(tile.row_out + at);
            const Pack z = load(net + at);
            Pack cell = load(tile.cells + at);
            const Pack trial_in = old_in + penalty * z,
                       trial_out = old_out + penalty * (z - step.column_vectors[j * step.rank]);
            const Pack under_row = positive(trial_in - penalty * x),
                       over_both = negative(trial_out + penalty * (1.0f - x));
            const Pack in = under_row + negative(trial_in), out = positive(trial_out) + over_both;
            store(tile.row_in + at, old_in + step.relaxation * (in - old_in));
            store(tile.row_out + at, old_out + step.relaxation * (out - old_out));
            if constexpr (Priced) {
                const Pack old_price = load(tile.prices + at),
                           price = positive(old_price + penalty * (z - step.capacity));
                store(tile.prices + at, old_price + step.relaxation * (price - old_price));
                cell -= price;
                price_sum += price;
            }
            store(net + at, cell - in - out);
            store(step.column_gains + j * kLanes, load(step.column_gains + j * kLanes) + out);
            row_gain += under_row;
            over_sum += over_both;
        }
        store(row_gains + i, load(row_gains + i) + row_gain + over_sum);
        constant += step.capacity * price_sum - over_sum;
    }
    return total(constant);
}

// Moves each row's vector to the point of its ball that maximises the gradient's term less a quadratic in the
// move. Newton's method finds the multiplier of the ball. Returns the rows' values at their best vectors.
float move_rows(const CellStep step, const CellTile tile, const float* penalties, float* gradients) {
    constexpr int kNewtonSteps = 3;
    Pack value = {};
    for (int i = 0; i < kTile; i += kLanes) {
        const Pack penalty = load(penalties + i), slope = load(gradients + i);
        Pack squares = all(1e-30f);
        for (int l = 0; l < step.rank; ++l) {
            const int at = l * kTile + i;
            const Pack gradient = load(gradients + at), now = load(tile.vectors + at);
            const Pack ahead =
                now + step.momentum * (now - load(tile.previous + at)) - (l == 0 ? 0.5f : 0.0f);
            squares += gradient * gradient;
            store(tile.previous + at, now);
            store(gradients + at, gradient + penalty * step.row_curvature[l] * ahead);
        }
        value += 0.5f * (slope + root(squares));

        Pack multiplier = load(tile.ball_multipliers + i), along, room;
        for (int newton = 1;; ++newton) {
            const Pack first = 1.0f / (penalty * step.row_curvature[0] + multiplier);
            along = load(gradients + i) * first;
            room = 0.25f - along * along;
            Pack change = {};
            squares = all(1e-20f);
            for (int l = 1; l < step.rank; ++l) {
                const Pack inverse = 1.0f / (penalty * step.row_curvature[l] + multiplier),
                           coordinate = load(gradients + l * kTile + i) * inverse;
                store(tile.vectors + l * kTile + i, coordinate);
                squares += coordinate * coordinate;
                change += coordinate * coordinate * inverse;
            }
            // The plain Newton step is far too short where the first coordinate has most of the curvature.
            // This one is exact when either that coordinate or the others alone depend on the multiplier.
            const Pack ratio = min(max(room / squares, all(0.05f)), all(4));
            multiplier = max(multiplier + (squares - room) / (2.0f * along * along * first +
                                                              change * (ratio + root(ratio)) + 1e-20f),
                             0.1f * multiplier + 1e-9f);
            if (newton == kNewtonSteps) break;
        }
        store(tile.ball_multipliers + i, multiplier);
        store(tile.vectors + i, min(positive(along + 0.5f), all(1)));
        const Pack shrink = root(min(positive(room) / squares, all(1)));
        for (int l = 1; l < step.rank; ++l) {
            const Pack coordinate = shrink * load(tile.vectors + l * kTile + i);
            store(tile.vectors + l * kTile + i, coordinate);
            store(step.column_curvature + l * kLanes,
                  load(step.column_curvature + l * kLanes) + penalty * coordinate * coordinate);
        }
        store(step.column_curvature, load(step.column_curvature) + penalty);
    }
    return total(value);
}

inline void prefetch([[maybe_unused]] const float* from, [[maybe_unused]] int count) {
#if MSSM_LANES > 1
    for (int at = 0; at < count; at += kPadding) __builtin_prefetch(from + at, 0, 2);
#endif
}

// Writes a tile row by row. The number of its columns must be a multiple of 4.
void transpose_tile(const float* tile, int columns, float* rows) {
    for (int l = 0; l < columns; l += 4)
        for (int i = 0; i < kTile; i += 4) {
            const float* from = tile + l * kTile + i;
            float* to = rows + i * columns + l;
#if MSSM_LANES >= 8
            __m128 block[4];
            for (int k = 0; k < 4; ++k) block[k] = _mm_load_ps(from + k * kTile);
            _MM_TRANSPOSE4_PS(block[0], block[1], block[2], block[3]);
            for (int k = 0; k < 4; ++k) _mm_store_ps(to + k * columns, block[k]);
#else
            for (int k = 0; k < 4; ++k)
                for (int p = 0; p < 4; ++p) to[k * columns + p] = from[p * kTile + k];
#endif
        }
}

double step_cell_tile(const CellStep& step, const CellTile& tile) {
    const int rank = step.rank, columns = step.columns;
    float *net = step.scratch, *gradients = net + columns * kTile, *transposed = gradients + rank * kTile;
    alignas(64) float penalties[kTile], row_gains[kTile];
    for (int i = 0; i < kTile; i += kLanes) {
        const Pack x = load(tile.vectors + i);
        store(penalties + i, step.penalty * load(tile.scales + i) / (root(positive(x - x * x)) + 1.0f));
        store(row_gains + i, load(tile.gains + i));
    }
    // The cells and their multipliers come from memory while the first product runs.
    for (int j = 0; j < columns; j += kLinesInRegisters) {
        const int count = smaller(kLinesInRegisters, columns - j);
        const float* const arrays[] = {tile.cells, tile.row_in, tile.row_out, tile.prices};
        for (const float* array : arrays)
            if (array) prefetch(array + j * kTile, count * kTile);
        multiply(
            {net + j * kTile, step.column_vectors + j * rank, tile.vectors, count, rank, kTile, rank, 1});
    }
    double value = tile.prices ? update_multipliers<true>(step, tile, penalties, net, row_gains)
                               : update_multipliers<false>(step, tile, penalties, net, row_gains);
    multiply({gradients, step.column_vectors, net, rank, columns, kTile, 1, rank});
    for (int i = 0; i < kTile; i += kLanes) store(gradients + i, load(gradients + i) + load(row_gains + i));
    value += move_rows(step, tile, penalties, gradients);
    transpose_tile(tile.vectors, rank, transposed);
    multiply({step.column_gradients, net, transposed, columns, kTile, rank, kTile, 1, true});
    return value;
}

}  // namespace
}  // namespace mssm
