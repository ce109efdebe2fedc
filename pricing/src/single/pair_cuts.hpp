// Strengthens the semidefinite bound. The product of two columns that are 0 or 1 is never negative, so any
// multiple of it may be added to the quadratic. Vectors can make it negative, and then pay for that.
#pragma once

#include "single/subproblem.hpp"

namespace mssm {

class PairCuts {
  public:
    explicit PairCuts(int columns) : places_(columns) {}

    // Takes over the parent's prices.
    void start(const Subproblem& part);
    // `points` are the columns' vectors as 0 and 1. Moves the prices by `step`, adds their pull to
    // `gradients`, and returns what they add to the value.
    double pull(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients);
    // Adds the prices to the upper triangle of a quadratic.
    void add_to(double* quadratic, int stride) const;
    void save(Subproblem& part) const;

  private:
    const Kernels& kernels_ = kernels();
    std::vector<int> places_;
    Panel prices_, coordinates_;
};

}  // namespace mssm
