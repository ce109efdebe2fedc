// Local search for one submatrix.
#pragma once

#include <unordered_set>

#include "common/random.hpp"
#include "single/instance.hpp"

namespace mssm {

class Climber {
  public:
    Climber(const Instance& instance, Incumbent& incumbent, Control& control, Random random);

    // Alternates between the best rows and the best columns, then tries single columns, until nothing helps.
    // Offers the end point, and returns its value.
    double climb(const std::vector<int>& columns);
    // Climbs from fresh starts and from perturbed answers, until `patience` in a row bring nothing better.
    // Returns the number of climbs.
    std::uint64_t explore(std::uint64_t patience);

  private:
    double choose_rows();
    bool choose_columns();
    bool flip_best_column(double value);
    void flip(int column);
    std::vector<int> fresh_start(std::uint64_t round);
    std::vector<int> perturbed(std::vector<int> columns);

    const Instance& instance_;
    const Kernels& kernels_ = kernels();
    Incumbent& incumbent_;
    Control& control_;
    Random random_;
    const std::vector<const float*> lines_;
    const int length_;

    std::vector<int> columns_, selected_;
    std::vector<float> signs_;  // what a flip does: 1 for a column that is out, -1 for one that is in
    Floats sums_, mask_;
    std::vector<double> scores_;
    std::vector<int> heaviest_columns_;
    std::unordered_set<std::uint64_t> offered_;
};

}  // namespace mssm
