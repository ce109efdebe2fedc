// Kernels for the first-order master: see master/first_order.hpp.
#pragma once

#include "simd/pack.hpp"

namespace mssm {
namespace {

inline Excess total_excess(const double* amounts, const double* weights) {
    Excess excess{};
    for (int i = 0; i < kPadding; ++i) {
        excess.amount += amounts[i];
        excess.weight += weights[i];
    }
    return excess;
}

Excess step_shares(double* trial, const double* shares, const double* const* lines, int count,
                   const double* steps, const double* row_scales, double level, int length) {
    const double each = 1.0 / count;
    double amounts[kPadding] = {}, weights[kPadding] = {};
    for (int first = 0; first < length; first += kPadding) {
        double sums[kPadding] = {};
        for (int j = 0; j < count; ++j)
#pragma omp simd
            for (int i = 0; i < kPadding; ++i) sums[i] += lines[j][first + i];
#pragma omp simd
        for (int i = 0; i < kPadding; ++i) {
            const double share = trial[first + i] = shares[first + i] + each * steps[first + i] * sums[i];
            const double scale = row_scales[first + i], weight = share > level ? scale : 0.0;
            amounts[i] += weight * share;
            weights[i] += weight;
        }
    }
    return total_excess(amounts, weights);
}

Excess excess_shares(const double* trial, const double* row_scales, double level, int length) {
    // Separate running sums keep each addition from waiting for the one before.
    double amounts[kPadding] = {}, weights[kPadding] = {};
    for (int first = 0; first < length; first += kPadding)
#pragma omp simd
        for (int i = 0; i < kPadding; ++i) {
            const double scale = row_scales[first + i], weight = trial[first + i] > level ? scale : 0.0;
            amounts[i] += weight * trial[first + i];
            weights[i] += weight;
        }
    return total_excess(amounts, weights);
}

void update_shares(double* shares, const double* trial, const double* anchor, double level,
                   HalpernWeights halpern, double* const* loads, int count, int length) {
    for (int first = 0; first < length; first += kPadding) {
        double reflected[kPadding];
#pragma omp simd
        for (int i = 0; i < kPadding; ++i) {
            const double wanted = larger(trial[first + i], 0), next = wanted < level ? wanted : level;
            reflected[i] = 2 * next - shares[first + i];
            shares[first + i] =
                halpern.next * next + halpern.now * shares[first + i] + halpern.anchor * anchor[first + i];
        }
        for (int j = 0; j < count; ++j) {
            double* load = loads[j] + first;
#pragma omp simd
            for (int i = 0; i < kPadding; ++i) load[i] += reflected[i];
        }
    }
}

void update_prices(PriceColumn line, const double* row_scales, double step, HalpernWeights halpern,
                   int length) {
#pragma omp simd
    for (int i = 0; i < length; ++i) {
        const double cap = line.caps[i],
                     wanted = larger(line.prices[i] + step * row_scales[i] * (line.load[i] - 1), 0);
        const double next = wanted < cap ? wanted : cap;
        line.prices[i] = halpern.next * next + halpern.now * line.prices[i] + halpern.anchor * line.anchor[i];
        line.net[i] = line.weights[i] - line.prices[i];
        line.load[i] = 0;
    }
}

}  // namespace
}  // namespace mssm
