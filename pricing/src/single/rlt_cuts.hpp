// RLT (reformulation-linearisation) cuts x_j x_k ≥ 0, which strengthen the semidefinite bound. They hold for
// binary x, so any non-negative multiple of x_j x_k may be added to the quadratic. The relaxation's vectors
// can violate a cut, and its Lagrange multiplier (its price) then penalises them.
#pragma once

#include "single/subproblem.hpp"

namespace mssm {

class RltCuts {
  public:
    explicit RltCuts(int columns) : places_(columns) {}

    // Starts from the parent node's multipliers.
    void start(const Subproblem& subproblem);
    // Takes a gradient step of size `step` in the multipliers. `points` are the columns' vectors on the scale
    // of 0 to 1. Adds the cuts' gradient to `gradients`, and returns what the cuts add to the value.
    double update(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients);
    // Adds the multipliers to the upper triangle of a quadratic.
    void add_to(double* quadratic, int stride) const;
    void save(Subproblem& subproblem) const;

  private:
    const Kernels& kernels_ = kernels();
    std::vector<int> places_;
    Panel prices_, coordinates_;
};

}  // namespace mssm
