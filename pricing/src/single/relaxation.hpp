// The low-rank relaxation behind the semidefinite bound. Each free column is a unit vector, whose first
// coordinate is 1 for "in" and −1 for "out". The relaxation only chooses parabolas and multipliers, and any
// choice is valid, so it need not converge.
#pragma once

#include "common/random.hpp"
#include "single/instance.hpp"
#include "single/rlt_cuts.hpp"

namespace mssm {

class Relaxation {
  public:
    Relaxation(const Instance& instance, Control& control, Random random);

    // Starts from the subproblem's warm start, and stores a new one there. `threshold` is the pruning
    // threshold, and `row_price` is a first guess at the multiplier of the limits on rows.
    void solve(const NodeView& node, Subproblem& subproblem, double threshold, float row_price);

    // An estimate of the dual bound. It is not proved.
    double value() const { return sums_.value; }
    const Vector& vector(int column) const { return vectors_[column]; }
    // One multiplier for each free column, and a last one for the count's position in its range.
    const std::vector<double>& multipliers() const { return multipliers_; }
    double mean_multiplier() const;
    float row_price() const { return row_price_; }
    const RltCuts& cuts() const { return cuts_; }

    // The parabolas sum to constant + Σ (linear · t + curvature · t²), where t is a row's sum over the free
    // columns that are chosen.
    double constant() const { return sums_.constant; }
    const Floats& linear() const { return linear_; }
    const Floats& curvature() const { return curvature_; }

  private:
    void start(const Subproblem& subproblem);
    void fit_parabolas(const NodeView& node);
    void move_vectors(const NodeView& node, bool first);
    void move_row_price();

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    Control& control_;
    Random random_;

    std::vector<Vector> vectors_, points_, gradients_;
    std::vector<double> multipliers_, products_;
    Vector count_price_;
    float row_price_ = 0, row_price_step_ = 0;
    RltCuts cuts_;
    Panel row_vectors_;
    Floats curvature_, linear_;
    ParabolaSums sums_{};
};

}  // namespace mssm
