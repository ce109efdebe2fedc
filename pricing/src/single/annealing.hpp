// Simulated annealing for one submatrix, with no size limits. It suits a matrix that looks like noise, where
// there are very many local optima and a climb ends far below the best.
#pragma once

#include <array>
#include <mutex>

#include "common/random.hpp"
#include "single/instance.hpp"

namespace mssm {

// All threads share one of these.
class Annealing {
  public:
    struct Outcome {
        std::vector<int> columns;
        double passes;  // the work, as a number of passes over the instance
    };

    explicit Annealing(const Instance& instance) : instance_(instance) {}

    bool suits_instance() const;
    // The work of these sweeps if they flip nothing, in passes. It is large on a narrow matrix.
    double least_passes(double sweeps) const;
    // Heats the local optimum with these columns, and cools it in this many sweeps over the lines. It cools
    // faster if the time would run out first.
    Outcome run(const std::vector<int>& columns, double sweeps, Random& random, Control& control);

  private:
    void store_lines();

    const Instance& instance_;
    std::once_flag stored_;
    // The rows and the columns, in the short form that the kernel `add_short_lines` reads. Reading them is
    // nearly all of the work, so half of the bytes is twice the speed.
    std::array<Panel, 2> lines_;
};

}  // namespace mssm
