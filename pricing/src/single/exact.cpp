// The exact method for one submatrix: a warm start, a presolve, and a tree under the strategy that suits.
#include "single/climber.hpp"
#include "single/tree.hpp"

namespace mssm {

namespace {

// Work under about a quarter of a millisecond is not worth starting a thread for.
constexpr double kCellsWorthThreads = 2e6;
// In columns.
constexpr int kMostForChordAlone = 16, kMostForLongTrial = 26;

std::uint64_t explore(const Instance& instance, Incumbent& incumbent, const Settings& settings,
                      Control& control, std::uint64_t patience, int stream) {
    const double cells = 10.0 * instance.rows() * instance.columns() * static_cast<double>(patience);
    const int threads = cells > 5 * kCellsWorthThreads ? settings.threads : 1;
    std::atomic<std::uint64_t> rounds = 0;
    in_parallel(threads, control, [&](int thread) {
        Climber climber(instance, incumbent, control,
                        Random(settings.seed, stream * settings.threads + thread));
        if (thread == 0)
            for (const Block& block : incumbent.blocks()) climber.climb(instance.columns_of(block));
        rounds += climber.explore(patience / threads + 1);
    });
    return rounds;
}

// Over the whole matrix. Returns the sum of its positive cells, and the number of climbs.
std::pair<double, std::uint64_t> warm_start(const Weights& weights, Incumbent& incumbent,
                                            const Settings& settings, Control& control,
                                            std::uint64_t patience) {
    const Instance whole(weights, settings.limits, Reduction::none(weights));
    if (whole.positive_sum() <= incumbent.floor()) return {whole.positive_sum(), 0};
    return {whole.positive_sum(), explore(whole, incumbent, settings, control, patience, 0)};
}

}  // namespace

Found local_search(const Weights& weights, const SingleSettings& settings, Control& control) {
    Incumbent incumbent(weights, settings, control);
    const auto [bound, rounds] = warm_start(weights, incumbent, settings, control, settings.node_limit);
    return incumbent.found(bound, rounds, !control.stopped());
}

Found exact(const Weights& weights, const SingleSettings& settings, Control& control) {
    Incumbent incumbent(weights, settings, control);
    Reduction reduction = Reduction::none(weights);
    if (!settings.ranked) {
        const double positive =
            settings.heuristics
                ? warm_start(weights, incumbent, settings, control, 4 + 2 * settings.keep).first
                : positive_sum(weights);
        if (positive <= incumbent.threshold()) return incumbent.found(positive, 0, true);
        reduction = presolve(weights, settings.limits, incumbent.floor(), control);
        if (!control.running()) return incumbent.found(positive, 0, false);
    }
    if (reduction.rows.count() < settings.limits.rows.low ||
        reduction.columns.count() < settings.limits.columns.low)
        return incumbent.found(0, 0, true);
    const Instance instance(weights, settings.limits, std::move(reduction));

    Tree cheap(instance, incumbent, settings, control, Strategy::chord, instance.positive_sum());
    const bool chord_only =
        settings.strategy == Strategy::chord ||
        (settings.strategy == Strategy::automatic && instance.columns() <= kMostForChordAlone);
    bool done = false;
    if (settings.strategy != Strategy::semidefinite) {
        // The chord is tried for about as long as the top of a semidefinite tree would take, and for longer
        // on a narrow matrix, where its tree is often the cheaper one.
        const double passes = instance.columns() <= kMostForLongTrial ? 6000 : 300;
        const double trial = std::min(passes * instance.rows() * instance.columns(), 1e9);
        done = cheap.grow(1, kCellsWorthThreads) ||
               cheap.grow(settings.threads, chord_only ? kInfinity : trial / settings.threads);
    }
    if (done || !control.running() || cheap.nodes() >= settings.node_limit)
        return incumbent.found(cheap.bound(), cheap.nodes(), done);

    if (settings.heuristics) explore(instance, incumbent, settings, control, 2 * instance.columns(), 1);
    SingleSettings rest = settings;
    rest.node_limit -= cheap.nodes();
    Tree strong(instance, incumbent, rest, control, Strategy::semidefinite, cheap.bound());
    done = strong.grow(settings.threads);
    return incumbent.found(strong.bound(), cheap.nodes() + strong.nodes(), done);
}

}  // namespace mssm
