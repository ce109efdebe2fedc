// Branch and bound on the columns and on their number.
#pragma once

#include "common/frontier.hpp"
#include "single/instance.hpp"
#include "single/subproblem.hpp"

namespace mssm {

class Tree {
  public:
    // `bound` is one that is known already, in the caller's scale.
    Tree(const Instance& instance, Incumbent& incumbent, const SingleSettings& settings, Control& control,
         Strategy strategy, double bound);

    // Searches on, until each thread has read about `cells` cells. Returns whether the tree is done.
    bool grow(int threads, double cells = kInfinity);

    double bound() const { return frontier_.bound() / instance_.scale(); }
    std::uint64_t nodes() const { return nodes_; }

  private:
    class Worker;

    const Instance& instance_;
    Incumbent& incumbent_;
    const SingleSettings& settings_;
    Control& control_;
    const Strategy strategy_;
    Frontier<Subproblem> frontier_;
    std::atomic<std::uint64_t> nodes_ = 0;
};

}  // namespace mssm
