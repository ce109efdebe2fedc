// The inner loops, compiled once for each instruction set.
//
// A float array is aligned to 64 bytes and `length` is a multiple of kPadding. Sums are kept in float for at
// most kLongestSum terms before they move to double, which the rounding margins of the bounds rely on.
#pragma once

namespace mssm {

inline constexpr int kPadding = 16;
inline constexpr int kLongestSum = 128;
// The dimension of the vectors in the semidefinite bound.
inline constexpr int kRank = 8;

using Lines = const float* const*;

// For each row: its sum over the chosen columns, and the least and the most that the sum can end at.
struct Intervals {
    float* sum;
    float* low;
    float* high;
};

struct Comparator {
    int first;
    int second;
};

struct ChordSums {
    double constant;
    int alive;  // rows whose `high` is above minus `error`
};

struct ParabolaSums {
    double value;     // of the parabolas, at the vectors given
    double constant;  // of the parabolas, at the sums over the chosen columns
    double slope;     // the derivative of `value` in a shift of every row
};

struct Kernels {
    const char* name;

    // out = in + factor * line
    void (*add_scaled)(float* out, const float* in, const float* line, float factor, int length);
    // The total of the positive sums; `mask` becomes 1 at them and 0 elsewhere.
    double (*positive_part)(const float* sums, float* mask, int length);
    // out[j] = the total of the positive parts of sums + signs[j] * lines[j]
    void (*flip_values)(Lines lines, const float* signs, int count, const float* sums, int length,
                        double* out);
    // out[a * right_count + b] = the sum over i of left[a][i] * right[b][i]
    void (*products)(Lines left, int left_count, Lines right, int right_count, int length, double* out);
    // The same for a <= b, with both from `lines` and each term times weight[i]. Other entries are undefined.
    void (*gram)(Lines lines, int count, const float* weight, int length, double* out, int stride);
    // out[l] = the sum over j of factors[j * kRank + l] * lines[j], for l < kRank
    void (*combine)(Lines lines, int count, const float* factors, int length, float* const* out);

    // The intervals after one free column is chosen or left out, where the count of columns is free.
    void (*fix_column)(Intervals out, Intervals in, const float* line, bool chosen, int length);
    // `low` and `high` from `sum`, where `fewest` to `most` of the lines are still to be chosen. `network`
    // sorts `count` items, and may be empty where the range is 0 to `count`.
    void (*intervals)(Intervals rows, Lines lines, int count, int fewest, int most, const Comparator* network,
                      int comparators, float* scratch, int length);
    // Each row's chord over its interval less `shift`: its slope, and slope * (1 - slope) as `doubt`.
    ChordSums (*chords)(Intervals rows, float shift, float error, float* slope, float* doubt, int length);
    // gain[j] = slope . lines[j], and impact[j] = doubt . |lines[j]|
    void (*gains)(Lines lines, int count, const float* slope, const float* doubt, int length, double* gain,
                  double* impact);
    // Safe limits on what each line adds to an answer: at `most` where it is in, at `least` where it is
    // added.
    void (*marginals)(Lines lines, int count, Intervals rows, float error, int length, double* most,
                      double* least);

    // Fits a parabola above each row's positive part. `vectors` comes in as the rows' sums over the free
    // columns and leaves as the gradient. A parabola is curvature * t^2 + linear * t + a constant, in that
    // sum t.
    ParabolaSums (*parabolas)(Intervals rows, float shift, float* const* vectors, float* curvature,
                              float* linear, int length);
    // In place: the upper triangle becomes U, with U'U the matrix. False where it is not positive definite.
    bool (*cholesky)(double* matrix, int size);
    // The inverse of an upper triangle.
    void (*invert_triangle)(const double* upper, int size, double* inverse);
};

// The best that this processor runs, or those that MSSM_MP_SIMD names. Throws where that is not possible.
const Kernels& kernels();

}  // namespace mssm
