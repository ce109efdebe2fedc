// The open nodes of a branch-and-bound tree, in best-bound order. All threads share the queue.
#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>

#include "common/control.hpp"

namespace mssm {

// An OpenNode must have a member `bound`, which is its dual bound.
template <class OpenNode>
class NodeQueue {
  public:
    NodeQueue(OpenNode root, int workers) : worker_bounds_(workers, -kInfinity) { push(std::move(root)); }

    void push(OpenNode node) {
        const std::lock_guard lock(mutex_);
        nodes_.push_back(std::move(node));
        std::push_heap(nodes_.begin(), nodes_.end(), weaker);
        size_.store(nodes_.size(), std::memory_order_relaxed);
        changed_.notify_one();
    }

    // Waits for an open node and returns it. Returns nothing once the tree is finished or go_on() is false.
    // The worker must first have finished or pushed back all of its own nodes.
    template <class GoOn>
    std::optional<OpenNode> pop(int worker, GoOn go_on) {
        set_worker_bound(worker, -kInfinity);
        while (go_on()) {
            std::unique_lock lock(mutex_);
            if (!nodes_.empty()) {
                std::pop_heap(nodes_.begin(), nodes_.end(), weaker);
                OpenNode node = std::move(nodes_.back());
                nodes_.pop_back();
                size_.store(nodes_.size(), std::memory_order_relaxed);
                worker_bounds_[worker] = node.bound;
                return node;
            }
            if (*std::max_element(worker_bounds_.begin(), worker_bounds_.end()) == -kInfinity) break;
            ++waiting_;
            changed_.wait_for(lock, std::chrono::milliseconds(1));
            --waiting_;
        }
        changed_.notify_all();
        return std::nullopt;
    }

    // Records the dual bound of the nodes that this worker still has to search.
    void set_worker_bound(int worker, double bound) {
        const std::lock_guard lock(mutex_);
        worker_bounds_[worker] = bound;
    }

    // A node that is pruned within the gap may hold a slightly better solution than the incumbent, so its
    // bound must stay part of the global dual bound.
    void record_pruned(double bound) {
        const std::lock_guard lock(mutex_);
        pruned_bound_ = std::max(pruned_bound_, bound);
    }

    double bound() const {
        const std::lock_guard lock(mutex_);
        const double outside_queue =
            std::max(pruned_bound_, *std::max_element(worker_bounds_.begin(), worker_bounds_.end()));
        return nodes_.empty() ? outside_queue : std::max(outside_queue, nodes_.front().bound);
    }

    std::size_t size() const { return size_.load(std::memory_order_relaxed); }
    // How many threads a busy worker may use for one node: its own, and its share of the idle ones.
    int threads_per_busy_worker() const {
        const std::lock_guard lock(mutex_);
        const auto idle = std::count(worker_bounds_.begin(), worker_bounds_.end(), -kInfinity);
        const auto busy = worker_bounds_.size() - idle + nodes_.size();
        return static_cast<int>(
            std::max<std::size_t>(1, worker_bounds_.size() / std::max<std::size_t>(busy, 1)));
    }
    bool has_idle_worker() const { return waiting_.load(std::memory_order_relaxed) > 0 && size() == 0; }

  private:
    static bool weaker(const OpenNode& a, const OpenNode& b) { return a.bound < b.bound; }

    mutable std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<OpenNode> nodes_;
    std::vector<double> worker_bounds_;
    double pruned_bound_ = -kInfinity;
    std::atomic<std::size_t> size_ = 0;
    std::atomic<int> waiting_ = 0;
};

}  // namespace mssm
