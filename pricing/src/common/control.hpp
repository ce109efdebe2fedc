// When a search must stop, and how it tells its caller of progress.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "common/weights.hpp"

namespace mssm {

class Control {
  public:
    // Given the best value and bound so far; returns whether to go on. Only the creating thread calls it.
    using Poll = std::function<bool(double objective, double bound)>;

    explicit Control(double seconds = kInfinity, Poll poll = {})
        : deadline_(seconds), poll_(std::move(poll)) {}

    // Any thread may ask, and should every millisecond or so. Once false, it stays false.
    bool running();
    bool stopped() const { return stopped_.load(std::memory_order_relaxed); }
    void stop() { stopped_.store(true, std::memory_order_relaxed); }
    double elapsed() const;
    double seconds() const { return deadline_; }

    void report_objective(double objective) { objective_.store(objective, std::memory_order_relaxed); }
    void report_bound(double bound) { bound_.store(bound, std::memory_order_relaxed); }

  private:
    const std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
    const std::thread::id owner_ = std::this_thread::get_id();
    const double deadline_;
    const Poll poll_;
    std::atomic<bool> stopped_ = false;
    std::atomic<double> objective_ = 0;
    std::atomic<double> bound_ = kInfinity;
    double polled_at_ = 0;
    double polled_objective_ = 0;
};

// Runs work(0) on this thread and work(1), ... on new ones. An exception stops them all and is thrown again.
void in_parallel(int threads, Control& control, const std::function<void(int)>& work);

// What every search takes besides the matrix.
struct Settings {
    Limits limits;
    double gap = 0;  // a search may leave out what cannot beat its answer by more than this share
    int threads = 1;
    std::uint64_t seed = 0;
    std::uint64_t node_limit = kEndless;  // for each thread; in a local search, rounds with no better answer
    std::vector<Block> start;
};

// The value that a part of the search must be able to exceed, with `best` in hand. It keeps a little inside
// the gap, so that rounding cannot push the final figures outside it, and always treats ties as closed.
inline double worth_beating(double best, double gap) {
    return best * (1 + std::max(0.99 * gap, 1e-12));
}

}  // namespace mssm
