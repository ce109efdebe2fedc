#include "multi/ranked_search.hpp"

#include "common/selection.hpp"

namespace mssm {

namespace {
// A side of size s is ranked with a count between these multiples of the square root of s. A line of a
// submatrix that is much larger than that stands out by its sum alone.
constexpr double kFewest = 1.0 / 16, kMost = 4;
// A block must beat the one that it replaces by this fraction, so that rounding is no improvement.
constexpr double kMinReplacementGain = 1e-9;
// The share of the rows, plus the share of the columns, that a thin block has at most.
constexpr double kThinShare = 0.1;
}  // namespace

RankedSearch::RankedSearch(const ScaledMatrix& matrix, const MultiSettings& settings, Control& control,
                           Random random)
    : matrix_(matrix),
      control_(control),
      random_(random),
      residual_(matrix, settings, false),
      climb_(residual_, settings.limits, control) {}

std::uint64_t RankedSearch::improve(std::vector<Block> blocks, std::uint64_t patience,
                                    MultiIncumbent& incumbent) {
    const int k = size_of(blocks);
    unexplained_ = matrix_.gains();
    // What each block added when it was last weighed. Only that of the lightest is kept exact.
    std::vector<double> adds(k);
    for (int place = 0; place < k; ++place) residual_.release(place);
    for (int place = 0; place < k; ++place) {
        adds[place] = residual_.value(blocks[place]);
        residual_.hold(place, blocks[place]);
        explain(blocks[place]);
    }
    double value = std::accumulate(adds.begin(), adds.end(), 0.0);

    // An empty solution gets one climb even when the time is up, because any answer is better than none.
    const auto running = [&](std::uint64_t climbs) {
        return control_.running() || (climbs == 0 && value == 0);
    };
    std::uint64_t climbs = 0;
    for (bool replaced = true; replaced && running(climbs) && !incumbent.reached_target();) {
        const int lightest = static_cast<int>(std::min_element(adds.begin(), adds.end()) - adds.begin());
        residual_.release(lightest);
        const double loss = residual_.value(blocks[lightest]);
        replaced = false;
        for (std::uint64_t spent = 0; !replaced && spent < patience && running(climbs); ++climbs) {
            Block block = climb_.climb(draw_start(), loss);
            const double gain = residual_.value(block);
            explain(block);
            spent += effort_of(block);
            if (!(gain > loss + kMinReplacementGain * value)) continue;
            replaced = true;
            blocks[lightest] = std::move(block);
            adds[lightest] = gain;
            incumbent.offer(blocks, value += gain - loss);
        }
        residual_.hold(lightest, blocks[lightest]);
    }
    return climbs;
}

// A climb to a large block costs as much as many climbs to thin ones, and any local search finds such a
// block. So it counts as many.
int RankedSearch::effort_of(const Block& block) const {
    double share = 0;
    for (Side side : {kRows, kColumns}) share += 1.0 * size_of(lines_of(block, side)) / matrix_.size(side);
    return std::max(1, static_cast<int>(share / kThinShare));
}

// Starts from the lines with the most unexplained weight. Together they show a submatrix that is too faint to
// show in one line. One line alone is the better start where they belong to many different submatrices.
RankedStart RankedSearch::draw_start() {
    RankedStart start{random_.chance(0.5) ? kRows : kColumns,
                      {},
                      {draw_count(kRows), draw_count(kColumns)},
                      random_.chance(0.5)};
    const std::vector<double>& scores = unexplained_[start.side];
    const bool together = random_.chance(0.3);
    const int count = together ? start.counts[start.side]
                               : static_cast<int>(std::pow(size_of(scores), std::pow(random_.uniform(), 2)));
    select_best(scores.data(), size_of(scores), {count, count}, start.lines);
    if (!together) start.lines = {start.lines[random_.below(count)]};
    return start;
}

int RankedSearch::draw_count(Side side) {
    const int size = matrix_.size(side);
    const double fewest = std::max(2.0, kFewest * std::sqrt(size)),
                 most = std::max(fewest, std::min(kMost * std::sqrt(size), size / 4.0));
    return std::min(size, static_cast<int>(fewest * std::pow(most / fewest, random_.uniform())));
}

// Moves the lines of this block down the order of the starts, so that later climbs look elsewhere.
void RankedSearch::explain(const Block& block) {
    for (int i : block.rows) {
        double row_excess = 0;
        for (int j : block.columns) {
            const double excess = std::max(matrix_.weights()(i, j), 0.0) - matrix_.mean_gain();
            row_excess += excess;
            unexplained_[kColumns][j] -= excess;
        }
        unexplained_[kRows][i] -= row_excess;
    }
}

Found ranked_search(const Weights& weights, const MultiSettings& settings, Control& control) {
    const ScaledMatrix matrix(weights, settings, control);
    MultiIncumbent incumbent(weights, settings, control);
    const std::vector<Block> start = incumbent.blocks();
    const int threads = matrix.affordable_threads(settings.threads);
    const std::uint64_t patience = std::max<std::uint64_t>(settings.node_limit / threads, 1);
    std::atomic<std::uint64_t> climbs = 0;
    in_parallel(threads, control, [&](int thread) {
        RankedSearch search(matrix, settings, control, Random(settings.seed, thread));
        climbs += search.improve(start, patience, incumbent);
    });
    return {incumbent.blocks(), kInfinity, climbs, !control.stopped()};
}

}  // namespace mssm
