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
// The most submatrices whose patterns are tried all at once.
inline constexpr int kWidestPattern = 5;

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

// A node of the exact search for a cover. Arrays of doubles need no alignment.
struct CoverNode {
    const double* values;  // for each pattern, what each row would be worth with it
    const double* column;  // the next to get a pattern
    const double* rest;    // each row's positive cells in the columns after that
    int patterns;
    int length;
};

// Over the rows whose share is above a level: the sum of their masses, and of their masses times their
// shares.
struct Excess {
    double amount;
    double weight;
};

// How much of the next point, the present one and the anchor go into an iterate.
struct Blend {
    double next, now, anchor;
};

// One column of the first-order master.
struct PriceLine {
    double *prices, *net, *load;
    const double *weights, *caps, *anchor;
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
    // For one column and each other one: keeps a share of their pair's price, less step * reach * the product
    // of their vectors, down to 0. Adds to `pull` the others' vectors times those prices.
    void (*price_pairs)(float* prices, const float* own, Lines vectors, const float* reach, float step,
                        float keep, int length, double* pull);
    // In place: the upper triangle becomes U, with U'U the matrix. False where it is not positive definite.
    bool (*cholesky)(double* matrix, int size);
    // The inverse of an upper triangle.
    void (*invert_triangle)(const double* upper, int size, double* inverse);

    // groups[p] sums the lines whose `known` pattern is p, and sizes[p] counts them. Brings all three up to
    // date with `patterns`, and returns the number of lines that moved.
    int (*regroup)(float* const* groups, int* sizes, Lines lines, float* known, const float* patterns,
                   int count, int length);
    // Gives each position the pattern p that maximises offsets[p] plus the groups that meet p, and returns
    // the total. `table`, where given, gets those values for every p but 0.
    double (*best_patterns)(int width, Lines groups, const float* offsets, int length, float* patterns,
                            float* const* table);
    // With the pattern `child` for the next column, at costs[p] to a row of pattern p: what the rows are
    // worth now, and the most that they could end at.
    void (*bound_cover_child)(const CoverNode& node, int child, const double* costs, double* now,
                              double* most);
    void (*enter_cover_child)(const CoverNode& node, int child, const double* costs, double* values);

    // target = shares + steps * the mean of the lines
    Excess (*advance_shares)(double* target, const double* shares, const double* const* lines, int count,
                             const double* steps, const double* masses, double level, int length);
    Excess (*excess_shares)(const double* target, const double* masses, double level, int length);
    // Clips the target between 0 and the level, blends it into the shares, and adds its reflection to the
    // loads.
    void (*settle_shares)(double* shares, const double* target, const double* anchor, double level,
                          Blend blend, double* const* loads, int count, int length);
    // Raises the prices where the load is above 1 and lowers them elsewhere, then clears the load.
    void (*settle_prices)(PriceLine line, const double* masses, double step, Blend blend, int length);
};

// The best that this processor runs, or those that MSSM_MP_SIMD names. Throws where that is not possible.
const Kernels& kernels();

}  // namespace mssm
