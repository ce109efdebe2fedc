#include "common/control.hpp"

#include <exception>
#include <mutex>

namespace mssm {

namespace {
constexpr double kPollSeconds = 0.02;
constexpr double kPollSecondsAfterImproving = 0.001;
}  // namespace

double Control::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
}

bool Control::running() {
    if (stopped()) return false;
    const double now = elapsed();
    if (now >= deadline_) {
        stop();
    } else if (poll_ && std::this_thread::get_id() == owner_) {
        const double objective = objective_.load(std::memory_order_relaxed);
        if (now - polled_at_ >= (objective > polled_objective_ ? kPollSecondsAfterImproving : kPollSeconds)) {
            if (!poll_(objective, bound_.load(std::memory_order_relaxed))) stop();
            polled_at_ = elapsed();
            polled_objective_ = objective;
        }
    }
    return !stopped();
}

void in_parallel(int threads, Control& control, const std::function<void(int)>& work) {
    std::mutex mutex;
    std::exception_ptr failure;
    const auto guarded = [&](const auto& action) {
        try {
            action();
        } catch (...) {
            const std::lock_guard lock(mutex);
            failure = std::current_exception();
            control.stop();
        }
    };
    std::vector<std::thread> others;
    guarded([&] {
        for (int thread = 1; thread < threads; ++thread)
            others.emplace_back([&, thread] { guarded([&] { work(thread); }); });
        work(0);
    });
    for (std::thread& other : others) other.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace mssm
