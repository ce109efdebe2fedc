// The relaxation behind the semidefinite bound: each free column is a unit vector, whose first coordinate is
// 1 for "in" and −1 for "out". It only chooses parabolas and multipliers, so it need not converge.
#pragma once

#include "common/random.hpp"
#include "single/instance.hpp"
#include "single/pair_cuts.hpp"

namespace mssm {

class Relaxation {
  public:
    Relaxation(const Instance& instance, Control& control, Random random);

    // Starts from the hints in `part`, and leaves its own there. `threshold` is the bound that would close
    // the node, and `shift` a first guess at the price of a row.
    void solve(const NodeView& node, Subproblem& part, double threshold, float shift);

    // Its estimate of the bound.
    double value() const { return sums_.value; }
    const Vector& vector(int column) const { return vectors_[column]; }
    // For each free column, and last for the place of the count in its range.
    const std::vector<double>& multipliers() const { return multipliers_; }
    double mean_multiplier() const;
    float shift() const { return shift_; }
    const PairCuts& cuts() const { return cuts_; }

    // The parabolas sum to constant + Σ (linear · t + curvature · t²), in each row's sum t over the free
    // columns.
    double constant() const { return sums_.constant; }
    const Floats& linear() const { return linear_; }
    const Floats& curvature() const { return curvature_; }

  private:
    void start(const Subproblem& part);
    void fit_parabolas(const NodeView& node);
    void move_vectors(const NodeView& node, bool first);
    void move_shift();

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    Control& control_;
    Random random_;

    std::vector<Vector> vectors_, points_, gradients_;
    std::vector<double> multipliers_, products_;
    Vector count_price_;
    float shift_ = 0, shift_step_ = 0;
    PairCuts cuts_;
    Panel row_vectors_;
    Floats curvature_, linear_;
    ParabolaSums sums_{};
};

}  // namespace mssm
