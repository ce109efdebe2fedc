// The inner loops, compiled once for each instruction set.
//
// A float array is aligned to 64 bytes and `length` is a multiple of kPadding. Sums are kept in float for at
// most kLongestSum terms before they move to double, which the rounding margins of the bounds rely on.
#pragma once

namespace mssm {

inline constexpr int kPadding = 16;
inline constexpr int kLongestSum = 128;
// The share of a term by which the kernel `marginals` moves it, to cover the rounding of its sum.
inline constexpr float kMarginalError = 4 * kLongestSum * 0x1p-24f;
// The dimension of the vectors in the semidefinite bound.
inline constexpr int kRank = 8;
// The largest number of submatrices whose patterns are enumerated together.
inline constexpr int kMaxPatternWidth = 5;
// The relaxation with cell cuts works on tiles of this many rows.
inline constexpr int kTile = 32;

using Lines = const float* const*;

// For each row: its sum over the chosen columns, and the interval in which its final sum must lie.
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
    int active;  // rows whose `high` is above minus `error`
};

struct ParabolaSums {
    double value;     // of the parabolas, at the vectors given
    double constant;  // of the parabolas, at the sums over the chosen columns
    double slope;     // the derivative of `value` when the same amount is added to every row
};

// Line a of `out` is the sum over k < depth of factors[a * line_step + k * depth_step] times line k of
// `terms`. The lines of `out` and `terms` have `width` numbers, which is a multiple of the kernels' lanes.
struct Product {
    float* out;
    const float *factors, *terms;
    int lines, depth, width, line_step, depth_step;
    bool add = false;  // add to `out` instead of overwriting it
};

// One tile of the relaxation with cell cuts. An array has kTile numbers for each column or coordinate.
struct CellTile {
    const float *cells, *gains, *scales;
    // The multipliers of 0 <= Z <= x and of x + y - 1 <= Z <= y. Each is positive at the upper end.
    float *row_in, *row_out;
    float* prices;  // the multipliers of Z <= capacity, or null
    float *vectors, *previous, *ball_multipliers;
};

// What the tiles share in one step. The last four arrays belong to one thread.
struct CellStep {
    int columns, rank;
    float penalty, relaxation, momentum, capacity;
    const float *column_vectors, *column_penalties, *row_curvature;
    float* scratch;           // kTile * (columns + 2 * rank) numbers
    float* column_gradients;  // `rank` sums for each column
    // These sums are spread over the lanes. There is one for each column, and one for each coordinate. That
    // of the first coordinate adds up the rows' penalties.
    float *column_gains, *column_curvature;
};

// A node of the exact search for a cover. Arrays of doubles need no alignment.
struct CoverNode {
    const double* values;  // for each pattern, what each row would be worth with it
    const double* column;  // the column to branch on
    const double* rest;    // each row's positive cells in the columns after that
    int patterns;
    int length;
};

struct Selected {
    int count;
    double total;
};

// Sums over the rows whose share exceeds a level: `amount` adds scale * share, and `weight` adds the scales.
struct Excess {
    double amount;
    double weight;
};

// The weights of the PDHG step's result, the current point and the anchor in a Halpern iterate.
struct HalpernWeights {
    double next, now, anchor;
};

// The arrays of one matrix column in the first-order master. `net` is weights - prices, and `load` is the sum
// of the shares that use each cell.
struct PriceColumn {
    double *prices, *net, *load;
    const double *weights, *caps, *anchor;
};

struct Kernels {
    const char* name;
    int lanes;

    // out = in + factor * line
    void (*add_scaled)(float* out, const float* in, const float* line, float factor, int length);
    // Returns the total of the positive sums. Sets `mask` to 1 where a sum is positive, and to 0 elsewhere.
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

    // Updates the intervals after one free column is chosen or left out. The count must not be limited.
    void (*fix_column)(Intervals out, Intervals in, const float* line, bool chosen, int length);
    // Computes `low` and `high` from `sum`, when `fewest` to `most` of the lines must still be chosen.
    // `network` sorts `count` items, and may be empty if the range is 0 to `count`.
    void (*intervals)(Intervals rows, Lines lines, int count, int fewest, int most, const Comparator* network,
                      int comparators, float* scratch, int length);
    // Finds each row's chord on its interval minus `row_price`. Its `fractionality` is slope * (1 - slope).
    ChordSums (*chords)(Intervals rows, float row_price, float error, float* slope, float* fractionality,
                        int length);
    // gain[j] = slope . lines[j], and the branching score impact[j] = fractionality . |lines[j]|
    //
    void (*gains)(Lines lines, int count, const float* slope, const float* fractionality, int length,
                  double* gain, double* impact);
    // Bounds each line's marginal value: it adds at most `most` to a solution that contains it, and adding it
    // to any other solution gains at least `least`.
    void (*marginals)(Lines lines, int count, Intervals rows, float error, int length, double* most,
                      double* least);

    // Fits a parabola curvature * t^2 + linear * t + constant above each row's positive part, where t is the
    // row's sum over the free columns. `vectors` holds those sums on entry, and the gradient on return.
    ParabolaSums (*parabolas)(Intervals rows, float row_price, float* const* vectors, float* curvature,
                              float* linear, int length);
    // Updates the multipliers of one column's RLT cuts: price = max(0, keep * price - step * inverse_norms *
    // the product of the two vectors). Adds the other vectors, weighted by these prices, to `gradient`.
    void (*update_rlt_multipliers)(float* prices, const float* own, Lines vectors, const float* inverse_norms,
                                   float step, float keep, int length, double* gradient);
    // Overwrites the upper triangle with U, where U'U is the matrix. False unless it is positive definite.
    bool (*cholesky)(double* matrix, int size);
    // The inverse of an upper triangle.
    void (*invert_triangle)(const double* upper, int size, double* inverse);

    void (*multiply)(const Product& product);
    // Moves a tile's multipliers and row vectors, and adds to the columns' sums. Returns the tile's part of
    // the Lagrangian, apart from the columns' gains.
    double (*step_cell_tile)(const CellStep& step, const CellTile& tile);

    // groups[p] is the sum of the lines whose `known` pattern is p, and sizes[p] is their number. Updates all
    // three to match `patterns`, and returns the number of lines that moved.
    int (*regroup)(float* const* groups, int* sizes, Lines lines, float* known, const float* patterns,
                   int count, int length);
    // Gives each position the pattern p that maximises offsets[p] plus the groups that share a bit with p,
    // and returns the total. If `table` is not null, it receives those values for every p except 0.
    double (*best_patterns)(int width, Lines groups, const float* offsets, int length, float* patterns,
                            float* const* table);
    // Evaluates the child that gives the next column the pattern `child`, which costs a row of pattern p
    // costs[p]. Sets `now` to the child's value, and `most` to its dual bound.
    void (*bound_cover_child)(const CoverNode& node, int child, const double* costs, double* now,
                              double* most);
    void (*enter_cover_child)(const CoverNode& node, int child, const double* costs, double* values);
    // Adds up the lines, and lists in `found` the positions below `size` where the sum is above `least`.
    // `found` must have room for the padding.
    Selected (*select_sums)(Lines lines, int count, int size, float least, int* found);
    // Adds factors[j] * lines[j] to the 2 * length sums. These lines are short: a cell is the upper half of a
    // float, and entry i holds cell i in its upper half and cell length + i in its lower half.
    void (*add_short_lines)(float* sums, Lines lines, const float* factors, int count, int length);

    // trial = shares + steps * the mean of the lines
    Excess (*step_shares)(double* trial, const double* shares, const double* const* lines, int count,
                          const double* steps, const double* row_scales, double level, int length);
    Excess (*excess_shares)(const double* trial, const double* row_scales, double level, int length);
    // Clips `trial` between 0 and the level, takes the Halpern step in the shares, and adds the reflected
    // shares to the loads.
    void (*update_shares)(double* shares, const double* trial, const double* anchor, double level,
                          HalpernWeights halpern, double* const* loads, int count, int length);
    // The dual step: raises the prices where the load is above 1, lowers them elsewhere, and clears the load.
    void (*update_prices)(PriceColumn line, const double* row_scales, double step, HalpernWeights halpern,
                          int length);
};

// Returns the fastest kernels for this processor, or those that MSSM_MP_SIMD names. Throws if the processor
// cannot run the named ones.
const Kernels& kernels();

// The version of a further kernel for the same instruction set. Each set has a namespace that defines it.
#if defined(MSSM_X86_KERNELS)
#define MSSM_CHOSEN_KERNEL(kernel)                                         \
    (kernels().name == std::string_view("avx512") ? avx512_kernels::kernel \
     : kernels().name == std::string_view("avx2") ? avx2_kernels::kernel   \
                                                  : scalar_kernels::kernel)
#elif defined(MSSM_NEON_KERNELS)
#define MSSM_CHOSEN_KERNEL(kernel) \
    (kernels().name == std::string_view("neon") ? neon_kernels::kernel : scalar_kernels::kernel)
#else
#define MSSM_CHOSEN_KERNEL(kernel) scalar_kernels::kernel
#endif

}  // namespace mssm
