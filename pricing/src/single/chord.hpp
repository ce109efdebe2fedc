// The chord bound. A row's sum r stays in a known interval, on which the convex function max(0, r) lies under
// its chord. The sum of the chords is linear in the columns, so it is easy to maximise.
#pragma once

#include "single/instance.hpp"
#include "single/subproblem.hpp"

namespace mssm {

class ChordBound {
  public:
    explicit ChordBound(const Instance& instance);

    // Sets each row's interval from its current sum, the free columns, and how many of them may be chosen.
    void find_intervals(const NodeView& node);
    const NodeBounds& evaluate(const NodeView& node);

    // These describe the last evaluation.
    int active_rows() const { return active_; }
    float row_price() const { return row_price_; }

    // The same bound in double, with no rounding margin. It is much slower, so it is used only when the bound
    // in float is too close to the pruning threshold to decide.
    double bound_in_double(const Subproblem& subproblem);

  private:
    const std::vector<Comparator>& network(int size);
    void add_best_choice(int free, Range count);

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    std::vector<std::vector<Comparator>> networks_;
    Floats slope_, fractionality_, scratch_;
    std::vector<float> ends_;
    std::vector<double> gains_, sorted_;
    NodeBounds bounds_;
    int active_ = 0;
    float row_price_ = 0;
};

// The limits on rows are relaxed with a Lagrange multiplier, `row_price`. For any value of it, the best
// allowed rows sum to at most Σ max(0, r − row_price) plus this term.
inline double row_limit_term(double row_price, Range rows) {
    return row_price * (row_price > 0 ? rows.high : rows.low);
}

}  // namespace mssm
