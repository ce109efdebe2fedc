// The semidefinite bound. Each row's positive part lies under a parabola, so the weight lies under a
// quadratic in the columns, whose maximum a Cholesky factorisation bounds. A relaxation in which each column
// is a unit vector picks the parabolas. It need not converge: only the factorisation is trusted. See
// docs/engine.md.
#pragma once

#include <array>

#include "common/random.hpp"
#include "single/instance.hpp"
#include "single/subproblem.hpp"

namespace mssm {

class SemidefiniteBound {
  public:
    SemidefiniteBound(const Instance& instance, Control& control, Random random);

    // Starts from the vectors in `part`, and leaves its own there. `threshold` is the bound that would close
    // the node, and `shift` a first guess at the price of a row.
    const Verdict& evaluate(const NodeView& node, Subproblem& part, double threshold, float shift);

    // The columns that the last relaxation leans to, with those already chosen.
    std::vector<int> rounded(const Subproblem& part) const;

  private:
    using Vector = std::array<float, kRank>;

    void start(const Subproblem& part);
    void fit_parabolas(const NodeView& node);
    void move_vectors(const NodeView& node);
    void move_shift();
    void certify(const NodeView& node, double threshold);
    bool factorise(const NodeView& node, double lift);
    double rounding_margin(const NodeView& node) const;

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    Control& control_;
    Random random_;

    // The relaxation. The first coordinate of a column's vector is 1 for "in" and -1 for "out".
    std::vector<Vector> vectors_, factors_, gradients_;
    Vector count_price_{};
    float shift_ = 0, shift_step_ = 0;
    Panel row_vectors_;
    Floats curvature_, linear_;
    ParabolaSums sums_{};

    // The certificate. The last variable is where the count lies in its range, from 0 to 1.
    std::vector<double> multipliers_, products_, quadratic_, factor_, inverse_, solution_;
    Verdict verdict_;
};

}  // namespace mssm
