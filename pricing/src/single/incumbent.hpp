// The best submatrices so far, shared between threads. They are weighed in double on the caller's matrix, so
// nothing that a search rounds, clips or merges can reach an answer.
#pragma once

#include <mutex>

#include "single/single.hpp"

namespace mssm {

class Incumbent {
  public:
    Incumbent(const Weights& weights, const SingleSettings& settings, Control& control);

    // Completes these columns (rows, if `transposed`) with the best choice on the other side.
    void offer(std::vector<int> lines, bool transposed);

    // The best value (in a ranked search, the last one kept), or the cutoff if that is higher.
    double floor() const { return floor_.load(std::memory_order_relaxed); }
    // A part of the search whose bound is at most this may be dropped.
    double threshold() const { return threshold_.load(std::memory_order_relaxed); }
    // A submatrix must exceed this to be kept.
    double admission() const { return admission_.load(std::memory_order_relaxed); }

    std::vector<Block> blocks() const;
    // `open` bounds all that the search did not weigh.
    Found found(double open, std::uint64_t nodes, bool complete) const {
        return {blocks(), std::max(open, floor()), nodes, complete};
    }

  private:
    struct Entry {
        double weight;
        Block block;
    };

    const Weights weights_;
    const SingleSettings& settings_;
    Control& control_;
    mutable std::mutex mutex_;
    std::vector<Entry> entries_;
    std::atomic<double> floor_, threshold_, admission_;
};

}  // namespace mssm
