// The semidefinite bound. Each row's positive part lies under a parabola, so the weight lies under a
// quadratic in the columns, whose maximum a Cholesky factorisation bounds. Only that is trusted. See
// docs/engine.md.
#pragma once

#include "single/relaxation.hpp"

namespace mssm {

class SemidefiniteBound {
  public:
    SemidefiniteBound(const Instance& instance, Control& control, Random random)
        : instance_(instance),
          control_(control),
          relaxation_(instance, control, random),
          verdict_(instance.columns()) {}

    // The arguments are those of Relaxation::solve.
    const Verdict& evaluate(const NodeView& node, Subproblem& part, double threshold, float shift);

  private:
    void certify(const NodeView& node, double threshold);
    bool factorise(const NodeView& node, double lift);
    double rounding_margin(const NodeView& node) const;

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    Control& control_;
    Relaxation relaxation_;

    // The last variable is the place of the count in its range, from 0 to 1.
    double constant_ = 0;
    std::vector<double> linear_, quadratic_, factor_, inverse_, solution_;
    Verdict verdict_;
};

}  // namespace mssm
