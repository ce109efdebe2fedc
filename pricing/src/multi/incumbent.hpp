// The best solution of all threads. It always has K blocks, of which some may be empty.
#pragma once

#include <mutex>

#include "multi/multi.hpp"

namespace mssm {

class MultiIncumbent {
  public:
    // Begins with the start of the settings.
    MultiIncumbent(const Weights& weights, const MultiSettings& settings, Control& control)
        : settings_(settings), control_(control), blocks_(settings.k) {
        std::vector<Block> start = settings.start;
        start.resize(settings.k);
        offer(start, value_of(weights, settings, start));
    }

    void offer(const std::vector<Block>& blocks, double value) {
        const std::lock_guard lock(mutex_);
        if (!(value > value_)) return;
        blocks_ = blocks;
        value_ = value;
        control_.report_objective(value);
    }
    double value() const { return value_; }
    bool reached_target() const { return value_ >= settings_.target; }
    std::vector<Block> blocks() const {
        const std::lock_guard lock(mutex_);
        return blocks_;
    }

  private:
    const MultiSettings& settings_;
    Control& control_;
    mutable std::mutex mutex_;
    std::vector<Block> blocks_;
    std::atomic<double> value_ = 0;
};

}  // namespace mssm
