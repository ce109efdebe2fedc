// Given the patterns of one side, each line of the other has a best pattern that depends on no other line.
#pragma once

#include "multi/residual.hpp"

namespace mssm {

class Response {
  public:
    // It chooses the patterns of `side`, over `width` submatrices.
    Response(const Residual& residual, const MultiSettings& settings, Side side, int width);

    // The residual has changed.
    void forget();
    // Replaces `own` by the best patterns for `across`, and returns the value. Under limits on this side they
    // are only good ones, and a submatrix that loses is kept while `hopeful`, for the other side to mend.
    double respond(const Floats& across, Floats& own, bool hopeful);

  private:
    std::uint32_t used_groups() const;
    void price_patterns();
    double keep_to_limits(Floats& patterns, bool hopeful);

    const Kernels& kernels_ = kernels();
    const std::vector<const float*> lines_;
    const int size_, length_, width_;
    const Range limit_;
    const bool disjoint_;
    const float penalty_;

    Panel groups_, table_;
    std::vector<float*> group_lines_, table_lines_;
    std::vector<int> group_sizes_;
    Floats known_, offsets_, rival_;
    long long moves_ = 0;
    std::vector<float> gains_;
    std::vector<int> selected_;
};

}  // namespace mssm
