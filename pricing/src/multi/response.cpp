#include "multi/response.hpp"

#include <bit>

#include "common/selection.hpp"

namespace mssm {

namespace {
constexpr float kImpossible = -1e30f;
// Each membership costs this much of the heaviest cell, so that rounding never adds one that brings nothing.
constexpr float kMembershipCost = 1e-7f;
// The sums are rebuilt after each line has moved about this often, before rounding can gather in them.
constexpr int kMovesBeforeRebuilding = 30;

// The baseline of x86-64 has no instruction that counts bits.
constexpr auto kBits = [] {
    std::array<int, 1 << kWidestPattern> bits{};
    for (unsigned pattern = 0; pattern < bits.size(); ++pattern) bits[pattern] = std::popcount(pattern);
    return bits;
}();
}  // namespace

Response::Response(const Residual& residual, const MultiSettings& settings, Side side, int width)
    : lines_(residual.lines(other(side)).lines()),
      size_(residual.lines(other(side)).rows()),
      length_(padded(size_)),
      width_(width),
      limit_(side == kRows ? settings.limits.rows : settings.limits.columns),
      disjoint_(settings.disjoint),
      penalty_(static_cast<float>(std::min(settings.penalty * residual.scale(), 1e20))),
      groups_(size_, 1 << width),
      table_(limit_.binds(size_) ? size_ : 0, 1 << width),
      group_sizes_(1 << width),
      known_(lines_.size()),
      offsets_(1 << width),
      gains_(size_) {
    for (int pattern = 0; pattern < 1 << width; ++pattern) {
        group_lines_.push_back(groups_[pattern]);
        table_lines_.push_back(table_[pattern]);
    }
}

void Response::forget() {
    std::fill(known_.begin(), known_.end(), 0.0f);
    std::fill(group_sizes_.begin(), group_sizes_.end(), 0);
    for (float* group : group_lines_) std::fill_n(group, length_, 0.0f);
    moves_ = 0;
}

double Response::respond(const Floats& across, Floats& own, bool hopeful) {
    if (moves_ > static_cast<long long>(kMovesBeforeRebuilding) * size_of(lines_)) forget();
    const std::uint32_t were_used = used_groups();
    moves_ += kernels_.regroup(group_lines_.data(), group_sizes_.data(), lines_.data(), known_.data(),
                               across.data(), size_of(lines_), length_);
    for (std::uint32_t emptied = were_used & ~used_groups(); emptied; emptied &= emptied - 1)
        std::fill_n(group_lines_[std::countr_zero(emptied)], length_, 0.0f);
    price_patterns();
    if (!limit_.binds(size_))
        return kernels_.best_patterns(width_, group_lines_.data(), offsets_.data(), length_, own.data(),
                                      nullptr);

    // Mending the free choice lets lines change submatrices; mending the old one can never lose.
    rival_.resize(length_);
    kernels_.best_patterns(width_, group_lines_.data(), offsets_.data(), length_, rival_.data(),
                           table_lines_.data());
    const double fresh = keep_to_limits(rival_, hopeful), kept = keep_to_limits(own, hopeful);
    if (fresh > kept) std::swap(own, rival_);
    return std::max(fresh, kept);
}

std::uint32_t Response::used_groups() const {
    std::uint32_t used = 0;
    for (int group = 1; group < 1 << width_; ++group)
        used |= static_cast<std::uint32_t>(group_sizes_[group] > 0) << group;
    return used;
}

// What a pattern costs beyond its cells: an overlap is impossible, or is charged, and so is an empty
// submatrix.
void Response::price_patterns() {
    unsigned in_use = 0;
    for (unsigned pattern = 1; pattern < 1u << width_; ++pattern)
        offsets_[pattern] = -kMembershipCost * static_cast<float>(kBits[pattern]);
    for (std::uint32_t used = used_groups(); used; used &= used - 1) {
        const unsigned group = std::countr_zero(used);
        in_use |= group;
        const float cost = disjoint_ ? -kImpossible : penalty_ * static_cast<float>(group_sizes_[group]);
        if (kBits[group] < 2 || cost == 0) continue;
        for (unsigned pattern = 3; pattern < 1u << width_; ++pattern)
            offsets_[pattern] -= cost * static_cast<float>(std::max(kBits[pattern & group] - 1, 0));
    }
    for (unsigned pattern = 1; pattern < 1u << width_; ++pattern)
        if (pattern & ~in_use) offsets_[pattern] = kImpossible;
}

// One submatrix after another takes its best lines within the limits, with the others as they are.
double Response::keep_to_limits(Floats& patterns, bool hopeful) {
    for (int i = 0; i < size_; ++i)
        if (offsets_[static_cast<int>(patterns[i])] < kImpossible / 2) patterns[i] = 0;
    for (int bit = 1; bit < 1 << width_; bit *= 2) {
        for (int i = 0; i < size_; ++i) {
            const int without = static_cast<int>(patterns[i]) & ~bit;
            gains_[i] = table_[without | bit][i] - table_[without][i];
            patterns[i] = static_cast<float>(without);
        }
        if (select_best(gains_.data(), size_, limit_, selected_) > (hopeful ? kImpossible / 2 : 0))
            for (int i : selected_) patterns[i] += static_cast<float>(bit);
    }
    double value = 0;
    for (int i = 0; i < size_; ++i) value += table_[static_cast<int>(patterns[i])][i];
    return value;
}

}  // namespace mssm
