// Kernels: linear algebra.
#pragma once

#include "simd/pack.hpp"

namespace mssm {
namespace {

// AVX-512 and NEON have 32 vector registers, the others 16.
constexpr bool kManyRegisters = kLanes == 16 || kLanes == 4;

void add_scaled(float* out, const float* in, const float* line, float factor, int length) {
    for (int i = 0; i < length; i += kLanes) store(out + i, load(in + i) + factor * load(line + i));
}

double positive_part(const float* sums, float* mask, int length) {
    double out = 0;
    accumulate<1>(length, &out, [&](int i, Pack* sum) {
        *sum += positive(load(sums + i));
        store(mask + i, load(sums + i) > 0 ? all(1) : all(0));
    });
    return out;
}

void flip_values(Lines lines, const float* signs, int count, const float* sums, int length, double* out) {
    two_sums_per_line(lines, count, length, out, nullptr, [&](int i, int j, Pack cells, Pack& value, Pack&) {
        value += positive(load(sums + i) + signs[j] * cells);
    });
}

// Computes up to Left x Right dot products at once. A tile that passes the last line repeats that line, and
// the extra results are dropped.
template <int Left, int Right, bool Weighted>
void product_tile(Lines left, int left_count, Lines right, int right_count, const float* weight, int length,
                  double* out, int stride) {
    const float* lefts[Left];
    const float* rights[Right];
    for (int a = 0; a < Left; ++a) lefts[a] = left[smaller(a, left_count - 1)];
    for (int b = 0; b < Right; ++b) rights[b] = right[smaller(b, right_count - 1)];
    double tile[Left * Right] = {};
    accumulate<Left * Right>(length, tile, [&](int i, Pack* sums) {
        Pack cells[Left];
        for (int a = 0; a < Left; ++a)
            cells[a] = Weighted ? load(lefts[a] + i) * load(weight + i) : load(lefts[a] + i);
        for (int b = 0; b < Right; ++b) {
            const Pack other = load(rights[b] + i);
            for (int a = 0; a < Left; ++a) sums[a * Right + b] += cells[a] * other;
        }
    });
    for (int a = 0; a < smaller(Left, left_count); ++a)
        for (int b = 0; b < smaller(Right, right_count); ++b) out[a * stride + b] = tile[a * Right + b];
}

template <int Left, int Right>
void tiled_products(Lines left, int left_count, Lines right, int right_count, int length, double* out) {
    for (int a = 0; a < left_count; a += Left)
        for (int b = 0; b < right_count; b += Right)
            product_tile<Left, Right, false>(left + a, left_count - a, right + b, right_count - b, nullptr,
                                             length, out + static_cast<long long>(a) * right_count + b,
                                             right_count);
}

void products(Lines left, int left_count, Lines right, int right_count, int length, double* out) {
    if (right_count == 1)
        tiled_products<8, 1>(left, left_count, right, right_count, length, out);
    else
        tiled_products<kManyRegisters ? 6 : 3, 4>(left, left_count, right, right_count, length, out);
}

void gram(Lines lines, int count, const float* weight, int length, double* out, int stride) {
    constexpr int kLeft = kManyRegisters ? 4 : 2, kRight = kManyRegisters ? 6 : 5;
    for (int a = 0; a < count; a += kLeft)
        for (int b = a; b < count; b += kRight)
            product_tile<kLeft, kRight, true>(lines + a, count - a, lines + b, count - b, weight, length,
                                              out + a * stride + b, stride);
}

template <int Packs>
void combine_rows(Lines lines, int count, const float* factors, int first, float* const* out) {
    Pack sums[kRank][Packs] = {};
    for (int j = 0; j < count; ++j)
        for (int p = 0; p < Packs; ++p) {
            const Pack cells = load(lines[j] + first + p * kLanes);
            for (int l = 0; l < kRank; ++l) sums[l][p] += factors[j * kRank + l] * cells;
        }
    for (int l = 0; l < kRank; ++l)
        for (int p = 0; p < Packs; ++p) store(out[l] + first + p * kLanes, sums[l][p]);
}

void combine(Lines lines, int count, const float* factors, int length, float* const* out) {
    constexpr int kPacks = (kManyRegisters ? 16 : 8) / kRank;
    int i = 0;
    for (; i + kPacks * kLanes <= length; i += kPacks * kLanes)
        combine_rows<kPacks>(lines, count, factors, i, out);
    for (; i < length; i += kLanes) combine_rows<1>(lines, count, factors, i, out);
}

// target[k] -= the sum over p in [first, last) of factor(p) * matrix[p][k], for k from `from`.
// Four rows at a time, to save on stores; the compiler vectorises the inner loops.
template <class Factor>
void subtract_rows(double* __restrict target, const double* matrix, int size, int first, int last, int from,
                   Factor factor) {
    int p = first;
    for (; p + 4 <= last; p += 4) {
        const double* row = matrix + p * size;
        const double a = factor(p), b = factor(p + 1), c = factor(p + 2), d = factor(p + 3);
        for (int k = from; k < size; ++k)
            target[k] -= a * row[k] + b * row[size + k] + c * row[2 * size + k] + d * row[3 * size + k];
    }
    for (; p < last; ++p) {
        const double a = factor(p);
        for (int k = from; k < size; ++k) target[k] -= a * matrix[p * size + k];
    }
}

bool cholesky(double* matrix, int size) {
    for (int j = 0; j < size; ++j) {
        double* row = matrix + j * size;
        subtract_rows(row, matrix, size, 0, j, j, [&](int p) { return matrix[p * size + j]; });
        if (!(row[j] > 0)) return false;
        const double factor = 1 / sqrt(row[j]);
        for (int k = j; k < size; ++k) row[k] *= factor;
    }
    return true;
}

void invert_triangle(const double* upper, int size, double* inverse) {
    memset(inverse, 0, sizeof(double) * size * size);
    for (int j = size - 1; j >= 0; --j) {
        double* row = inverse + j * size;
        row[j] = 1;
        for (int p = j + 1; p < size; p += 4)
            subtract_rows(row, inverse, size, p, smaller(p + 4, size), p,
                          [&](int q) { return upper[j * size + q]; });
        const double factor = 1 / upper[j * size + j];
        for (int k = j; k < size; ++k) row[k] *= factor;
    }
}

}  // namespace
}  // namespace mssm
