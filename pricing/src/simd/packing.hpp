// Kernels for the first-order master: see master/first_order.hpp.
#pragma once

#include "simd/pack.hpp"

namespace mssm {
namespace {

Excess advance_shares(double* target, const double* shares, const double* const* lines, int count,
                      const double* steps, const double* masses, double level, int length) {
    const double each = 1.0 / count;
    double amounts[kPadding] = {}, weights[kPadding] = {};
    for (int first = 0; first < length; first += kPadding) {
        double sums[kPadding] = {};
        for (int j = 0; j < count; ++j)
#pragma omp simd
            for (int i = 0; i < kPadding; ++i) sums[i] += lines[j][first + i];
#pragma omp simd
        for (int i = 0; i < kPadding; ++i) {
            const double share = target[first + i] = shares[first + i] + each * steps[first + i] * sums[i];
            const double mass = masses[first + i], weight = share > level ? mass : 0.0;
            amounts[i] += weight * share;
            weights[i] += weight;
        }
    }
    Excess excess{};
    for (int i = 0; i < kPadding; ++i) {
        excess.amount += amounts[i];
        excess.weight += weights[i];
    }
    return excess;
}

Excess excess_shares(const double* target, const double* masses, double level, int length) {
    double amount = 0, total = 0;
#pragma omp simd reduction(+ : amount, total)
    for (int i = 0; i < length; ++i) {
        const double mass = masses[i], weight = target[i] > level ? mass : 0.0;
        amount += weight * target[i];
        total += weight;
    }
    return {amount, total};
}

void settle_shares(double* shares, const double* target, const double* anchor, double level, Blend blend,
                   double* const* loads, int count, int length) {
    for (int first = 0; first < length; first += kPadding) {
        double reflected[kPadding];
#pragma omp simd
        for (int i = 0; i < kPadding; ++i) {
            const double wanted = larger(target[first + i], 0), next = wanted < level ? wanted : level;
            reflected[i] = 2 * next - shares[first + i];
            shares[first + i] =
                blend.next * next + blend.now * shares[first + i] + blend.anchor * anchor[first + i];
        }
        for (int j = 0; j < count; ++j) {
            double* load = loads[j] + first;
#pragma omp simd
            for (int i = 0; i < kPadding; ++i) load[i] += reflected[i];
        }
    }
}

void settle_prices(PriceLine line, const double* masses, double step, Blend blend, int length) {
#pragma omp simd
    for (int i = 0; i < length; ++i) {
        const double cap = line.caps[i],
                     wanted = larger(line.prices[i] + step * masses[i] * (line.load[i] - 1), 0);
        const double next = wanted < cap ? wanted : cap;
        line.prices[i] = blend.next * next + blend.now * line.prices[i] + blend.anchor * line.anchor[i];
        line.net[i] = line.weights[i] - line.prices[i];
        line.load[i] = 0;
    }
}

}  // namespace
}  // namespace mssm
