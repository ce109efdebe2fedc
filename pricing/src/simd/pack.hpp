// A SIMD vector of MSSM_LANES floats. Everything here has internal linkage and uses no template of the
// standard library. Otherwise the linker could give the AVX-512 copy of a function to a portable caller.
#pragma once

#include <math.h>
#include <string.h>

#include "simd/kernels.hpp"

#if MSSM_LANES >= 8
#include <immintrin.h>
#elif MSSM_LANES == 4
#include <arm_neon.h>
#endif

namespace mssm {
namespace {

constexpr int kLanes = MSSM_LANES;
// A running sum in float is added to a double after this many rows.
constexpr int kChunk = kLongestSum / 2 * kLanes;

#if MSSM_LANES == 1
using Pack = float;
#else
using Pack = float __attribute__((vector_size(4 * MSSM_LANES), may_alias));
#endif

inline Pack load(const float* from) {
    return *reinterpret_cast<const Pack*>(from);
}
inline void store(float* to, Pack pack) {
    *reinterpret_cast<Pack*>(to) = pack;
}
inline Pack all(float value) {
    return value - Pack{};
}

#if MSSM_LANES == 16
// The masked forms avoid a false warning from GCC 12 about the plain ones.
inline Pack max(Pack a, Pack b) {
    return _mm512_maskz_max_ps(0xffff, a, b);
}
inline Pack min(Pack a, Pack b) {
    return _mm512_maskz_min_ps(0xffff, a, b);
}
inline Pack root(Pack a) {
    return _mm512_maskz_sqrt_ps(0xffff, a);
}
inline Pack magnitude(Pack a) {
    return _mm512_abs_ps(a);
}
#elif MSSM_LANES == 8
inline Pack max(Pack a, Pack b) {
    return _mm256_max_ps(a, b);
}
inline Pack min(Pack a, Pack b) {
    return _mm256_min_ps(a, b);
}
inline Pack root(Pack a) {
    return _mm256_sqrt_ps(a);
}
inline Pack magnitude(Pack a) {
    return _mm256_andnot_ps(all(-0.0f), a);
}
#elif MSSM_LANES == 4
inline Pack max(Pack a, Pack b) {
    return vmaxq_f32(a, b);
}
inline Pack min(Pack a, Pack b) {
    return vminq_f32(a, b);
}
inline Pack root(Pack a) {
    return vsqrtq_f32(a);
}
inline Pack magnitude(Pack a) {
    return vabsq_f32(a);
}
inline float total(Pack a) {
    return vaddvq_f32(a);
}
#else
inline Pack max(Pack a, Pack b) {
    return a > b ? a : b;
}
inline Pack min(Pack a, Pack b) {
    return a < b ? a : b;
}
inline Pack root(Pack a) {
    return sqrtf(a);
}
inline Pack magnitude(Pack a) {
    return fabsf(a);
}
inline float total(Pack a) {
    return a;
}
#endif

#if MSSM_LANES >= 8
inline float total(Pack pack) {
#if MSSM_LANES == 16
    const __m256 eight =
        _mm512_maskz_extractf32x8_ps(0xff, pack, 0) + _mm512_maskz_extractf32x8_ps(0xff, pack, 1);
#else
    const __m256 eight = pack;
#endif
    const __m128 four = _mm256_castps256_ps128(eight) + _mm256_extractf128_ps(eight, 1);
    const __m128 two = four + _mm_movehl_ps(four, four);
    return two[0] + two[1];
}
#endif

inline Pack positive(Pack a) {
    return max(a, Pack{});
}
inline Pack negative(Pack a) {
    return min(a, Pack{});
}

inline int smaller(int a, int b) {
    return a < b ? a : b;
}

inline double larger(double a, double b) {
    return a > b ? a : b;
}

// Calls step(i, sums) for each pack of rows, and adds the Count running sums to `out`.
template <int Count, class Step>
inline void accumulate(int length, double* out, Step step) {
    for (int first = 0; first < length; first += kChunk) {
        Pack sums[Count] = {};
        const int last = smaller(length, first + kChunk);
        for (int i = first; i < last; i += kLanes) step(i, sums);
        for (int sum = 0; sum < Count; ++sum) out[sum] += total(sums[sum]);
    }
}

// For each line, computes the two sums that step(i, j, cells, first, second) builds. It handles four lines at
// a time, so that they share the loads of each row's data.
template <class Step>
inline void two_sums_per_line(Lines lines, int count, int length, double* first, double* second, Step step) {
    constexpr int kGroup = 4;
    for (int j = 0; j < count; j += kGroup) {
        int at[kGroup];
        for (int g = 0; g < kGroup; ++g) at[g] = smaller(j + g, count - 1);
        double out[2 * kGroup] = {};
        accumulate<2 * kGroup>(length, out, [&](int i, Pack* sums) {
            for (int g = 0; g < kGroup; ++g)
                step(i, at[g], load(lines[at[g]] + i), sums[2 * g], sums[2 * g + 1]);
        });
        for (int g = 0; g < kGroup; ++g) {
            first[at[g]] = out[2 * g];
            if (second) second[at[g]] = out[2 * g + 1];
        }
    }
}

}  // namespace
}  // namespace mssm
