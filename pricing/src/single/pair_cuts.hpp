// Strengthens the semidefinite bound. For columns that are 0 or 1, the product of two literals (x, or 1 − x)
// is never negative, so any multiple of it may be added to the quadratic. Vectors can make it negative, and
// so pay.
#pragma once

#include "single/subproblem.hpp"

namespace mssm {

class PairCuts {
  public:
    explicit PairCuts(int columns) : places_(columns) {}

    // Takes over the parent's prices. Each column's literal is the one that its vector leans away from.
    void start(const Subproblem& part, const std::vector<Vector>& vectors);
    // `points` are the columns' vectors as 0 and 1. Moves the prices by `step`, adds their pull to
    // `gradients`, and returns what they add to the value.
    double pull(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients);
    // Adds them to the upper triangle and the linear terms of a quadratic, and returns the constant term.
    double add_to(double* quadratic, int stride, double* linear) const;
    void save(Subproblem& part) const;

  private:
    const Kernels& kernels_ = kernels();
    std::vector<int> places_;
    std::vector<char> negated_;
    Panel prices_, literals_;
};

}  // namespace mssm
