#include "single/incumbent.hpp"

#include "common/selection.hpp"

namespace mssm {

Incumbent::Incumbent(const Weights& weights, const SingleSettings& settings, Control& control)
    : weights_(weights), settings_(settings), control_(control) {
    primal_bound_ = threshold_ = pool_threshold_ = std::max(settings.cutoff, 0.0);
    for (const Block& block : settings.start) {
        offer(block.columns, false);
        if (!settings.ranked) offer(block.rows, true);
    }
}

void Incumbent::offer(std::vector<int> lines, bool transposed) {
    const Weights view = transposed ? weights_.transposed() : weights_;
    const Limits limits = transposed ? settings_.limits.transposed() : settings_.limits;
    if (!limits.columns.holds(size_of(lines))) return;
    std::sort(lines.begin(), lines.end());
    std::vector<double> sums(view.rows);
    for_each_cell(view.rows, size_of(lines), [&](int i, int j) { sums[i] += view(i, lines[j]); });
    Block block{{}, std::move(lines)};
    const double weight = select_best(sums.data(), view.rows, limits.rows, block.rows);
    if (transposed) std::swap(block.rows, block.columns);

    const std::lock_guard lock(mutex_);
    if (!(weight > pool_threshold())) return;
    for (const Entry& entry : entries_)
        if (entry.block.columns == block.columns && entry.block.rows == block.rows) return;
    const auto place = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& entry) { return entry.weight < weight; });
    entries_.insert(place, {weight, std::move(block)});
    if (size_of(entries_) > settings_.keep) entries_.pop_back();
    if (size_of(entries_) == settings_.keep) pool_threshold_ = entries_.back().weight;
    control_.report_objective(entries_.front().weight);
    if (settings_.ranked && size_of(entries_) < settings_.keep) return;
    primal_bound_ = settings_.ranked ? pool_threshold() : entries_.front().weight;
    threshold_ = pruning_threshold(primal_bound_, settings_.gap);
}

std::vector<Block> Incumbent::blocks() const {
    const std::lock_guard lock(mutex_);
    std::vector<Block> best;
    for (const Entry& entry : entries_) best.push_back(entry.block);
    return best;
}

}  // namespace mssm
