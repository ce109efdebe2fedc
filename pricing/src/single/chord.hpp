// The chord bound: on the interval that a row's sum can reach, its positive part lies under a straight line.
#pragma once

#include "single/instance.hpp"
#include "single/subproblem.hpp"

namespace mssm {

class ChordBound {
  public:
    explicit ChordBound(const Instance& instance);

    // Sets each row's interval from its sum, the free columns and their count.
    void find_intervals(const NodeView& node);
    const Verdict& evaluate(const NodeView& node);

    // These describe the last evaluation.
    int alive_rows() const { return alive_; }
    float shift() const { return shift_; }

    // The same bound in double, with no margin. It is far slower, and settles what is too close to call in
    // float.
    double precisely(const Subproblem& part);

  private:
    const std::vector<Comparator>& network(int size);
    void add_best_choice(int free, Range count);

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    std::vector<std::vector<Comparator>> networks_;
    Floats slope_, doubt_, scratch_;
    std::vector<float> ends_;
    std::vector<double> gains_, sorted_;
    Verdict verdict_;
    int alive_ = 0;
    float shift_ = 0;
};

// Limits on rows enter as a price on each row: the best rows sum to at most Σ max(0, r − shift) plus this.
inline double shift_refund(double shift, Range rows) {
    return shift * (shift > 0 ? rows.high : rows.low);
}

}  // namespace mssm
