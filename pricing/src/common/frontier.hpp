// The open parts of a search tree, which the threads share, best bound first.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>

#include "common/control.hpp"

namespace mssm {

// A Part has a member `bound`.
template <class Part>
class Frontier {
  public:
    Frontier(Part root, int workers) : held_(workers, -kInfinity) { give(std::move(root)); }

    void give(Part part) {
        const std::lock_guard lock(mutex_);
        parts_.push_back(std::move(part));
        std::push_heap(parts_.begin(), parts_.end(), weaker);
        size_.store(parts_.size(), std::memory_order_relaxed);
        changed_.notify_one();
    }

    // The worker has settled or given back all that it held. Waits for more; nothing once the tree is done,
    // or once go_on() is false.
    template <class GoOn>
    std::optional<Part> take(int worker, GoOn go_on) {
        hold(worker, -kInfinity);
        while (go_on()) {
            std::unique_lock lock(mutex_);
            if (!parts_.empty()) {
                std::pop_heap(parts_.begin(), parts_.end(), weaker);
                Part part = std::move(parts_.back());
                parts_.pop_back();
                size_.store(parts_.size(), std::memory_order_relaxed);
                held_[worker] = part.bound;
                return part;
            }
            if (*std::max_element(held_.begin(), held_.end()) == -kInfinity) break;
            ++waiting_;
            changed_.wait_for(lock, std::chrono::milliseconds(1));
            --waiting_;
        }
        changed_.notify_all();
        return std::nullopt;
    }

    // The bound on what the worker still has to search.
    void hold(int worker, double bound) {
        const std::lock_guard lock(mutex_);
        held_[worker] = bound;
    }

    // Something with this bound was dropped, and may be a little better than the best answer.
    void discard(double bound) {
        const std::lock_guard lock(mutex_);
        discarded_ = std::max(discarded_, bound);
    }

    double bound() const {
        const std::lock_guard lock(mutex_);
        const double held = std::max(discarded_, *std::max_element(held_.begin(), held_.end()));
        return parts_.empty() ? held : std::max(held, parts_.front().bound);
    }

    std::size_t size() const { return size_.load(std::memory_order_relaxed); }
    bool hungry() const { return waiting_.load(std::memory_order_relaxed) > 0 && size() == 0; }

  private:
    static bool weaker(const Part& a, const Part& b) { return a.bound < b.bound; }

    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Part> parts_;
    std::vector<double> held_;
    double discarded_ = -kInfinity;
    std::atomic<std::size_t> size_ = 0;
    std::atomic<int> waiting_ = 0;
};

}  // namespace mssm
