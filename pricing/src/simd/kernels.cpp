// Compiled once for each instruction set, with MSSM_LANES, MSSM_TABLE and MSSM_NAME set by the build.
#include "simd/kernels.hpp"

#include "simd/algebra.hpp"
#include "simd/bounds.hpp"
#include "simd/packing.hpp"
#include "simd/patterns.hpp"

namespace mssm {

extern const Kernels MSSM_TABLE;
const Kernels MSSM_TABLE = {
    .name = MSSM_NAME,
    .add_scaled = add_scaled,
    .positive_part = positive_part,
    .flip_values = flip_values,
    .products = products,
    .gram = gram,
    .combine = combine,
    .fix_column = fix_column,
    .intervals = intervals,
    .chords = chords,
    .gains = gains,
    .marginals = marginals,
    .parabolas = parabolas,
    .price_pairs = price_pairs,
    .cholesky = cholesky,
    .invert_triangle = invert_triangle,
    .regroup = regroup,
    .best_patterns = best_patterns,
    .bound_cover_child = bound_cover_child,
    .enter_cover_child = enter_cover_child,
    .advance_shares = advance_shares,
    .excess_shares = excess_shares,
    .settle_shares = settle_shares,
    .settle_prices = settle_prices,
};

}  // namespace mssm
