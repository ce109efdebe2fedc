// A line's pattern has one bit for each submatrix that holds it. When the patterns of one side are fixed,
// each line of the other side has a best pattern that is independent of the other lines.
#pragma once

#include "multi/residual.hpp"

namespace mssm {

class BestResponse {
  public:
    // Chooses the patterns of `side`, for `width` submatrices.
    BestResponse(Residual& residual, const MultiSettings& settings, Side side, int width);

    // Clears the cached sums. Call it after the residual has changed.
    void clear_cache();
    // Replaces `own` by the best patterns for the other side's patterns `across`, and returns the value. With
    // size limits on this side, the choice is heuristic. `keep_negative` then keeps a submatrix of negative
    // weight, so that the other side can still improve it.
    double respond(const Floats& across, Floats& own, bool keep_negative);

  private:
    int regroup(const Floats& across);
    std::uint32_t used_groups() const;
    void price_patterns();
    double repair_limits(Floats& patterns, bool keep_negative);

    const Kernels& kernels_ = kernels();
    Residual& residual_;
    const Side across_;
    const std::vector<const float*> stored_lines_;
    const int size_, length_, width_;
    const Range limit_;
    const bool disjoint_;
    const float penalty_;

    Panel groups_, table_;
    std::vector<float*> group_lines_, table_lines_;
    std::vector<int> group_sizes_;
    Floats known_, offsets_, candidate_;
    long long moves_ = 0;
    std::vector<float> gains_;
    std::vector<int> selected_;
};

}  // namespace mssm
