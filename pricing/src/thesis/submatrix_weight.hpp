// Chapter 6 of the thesis: the SubmatrixWeight constraint with the base bound (§6.3), or the new one (§6.4).
#pragma once

#include "thesis/assignment.hpp"

namespace mssm {

class SubmatrixWeight : public Assignment {
  public:
    SubmatrixWeight(const Weights& weights, const SingleSettings& settings, Control& control, bool tighter)
        : Assignment(weights, settings, control), control_(control), tighter_(tighter) {}

    std::optional<Branch<int>> expand();

  protected:
    double new_bound(Side& side);

  private:
    bool filter(Side& side, double bound);
    bool apply_new_rules(Side& side);
    void find_explicit_bounds(Side& side);

    Control& control_;
    const bool tighter_;
    std::vector<double> explicit_, modified_across_;
};

}  // namespace mssm
