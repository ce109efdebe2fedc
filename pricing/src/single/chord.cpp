#include "single/chord.hpp"

#include <cmath>

namespace mssm {

namespace {

// Any shift is valid. This one is the best if each row ends midway in its interval, and is exact at a leaf.
template <class Number>
Number choose_shift(const Number* low, const Number* high, int rows, Range limit, std::vector<Number>& ends) {
    ends.assign(low, low + rows);
    ends.insert(ends.end(), high, high + rows);
    const auto above_zero = std::count_if(ends.begin(), ends.end(), [](Number end) { return end > 0; });
    const auto rank =
        std::clamp<std::ptrdiff_t>(above_zero, limit.low > 1 ? 2LL * limit.low : 0, 2LL * limit.high);
    if (rank == above_zero) return 0;
    std::nth_element(ends.begin(), ends.begin() + rank - 1, ends.end(), std::greater{});
    return ends[rank - 1];
}

// The most that `count` of these can sum to. They are in falling order.
template <class Iterator>
double best_sum(Iterator sorted, Range count) {
    double total = 0;
    for (int j = 0; j < count.high; ++j) total += j < count.low ? sorted[j] : std::max(sorted[j], 0.0);
    return total;
}

}  // namespace

ChordBound::ChordBound(const Instance& instance)
    : instance_(instance),
      networks_(instance.columns() + 1),
      slope_(instance.panel().length()),
      doubt_(instance.panel().length()),
      scratch_(static_cast<std::size_t>(kPadding) * instance.columns()),
      gains_(instance.columns()),
      verdict_(instance.columns()) {}

// Batcher's merge exchange. Its comparisons do not depend on the data, so it sorts a whole pack of rows at
// once.
const std::vector<Comparator>& ChordBound::network(int size) {
    constexpr int kLargestKept = 300;
    std::vector<Comparator>& pairs = networks_[size > kLargestKept ? 0 : size];
    if (size > kLargestKept) pairs.clear();
    if (pairs.empty())
        for (int run = 1; run < size; run *= 2)
            for (int reach = run; reach > 0; reach /= 2)
                for (int first = reach % run; first + reach < size; first += 2 * reach)
                    for (int i = first; i < std::min(first + reach, size - reach); ++i)
                        if (i / (2 * run) == (i + reach) / (2 * run)) pairs.push_back({i, i + reach});
    return pairs;
}

void ChordBound::find_intervals(const NodeView& node) {
    const bool counted = node.count.low > 0 || node.count.high < node.free;
    const std::vector<Comparator>& pairs = network(counted ? node.free : 1);
    kernels_.intervals(node.rows, node.lines, node.free, node.count.low, node.count.high, pairs.data(),
                       size_of(pairs), scratch_.data(), node.length());
}

const Verdict& ChordBound::evaluate(const NodeView& node) {
    const Range limit = instance_.limits().rows;
    shift_ = instance_.rows_limited() && node.row_count > 0
                 ? choose_shift(node.rows.low, node.rows.high, node.row_count, limit, ends_)
                 : 0.0f;
    const ChordSums sums = kernels_.chords(node.rows, shift_, static_cast<float>(instance_.row_error()),
                                           slope_.data(), doubt_.data(), node.length());
    kernels_.gains(node.lines, node.free, slope_.data(), doubt_.data(), node.length(), gains_.data(),
                   verdict_.score.data());
    alive_ = sums.alive;
    verdict_.bound = sums.constant + shift_refund(shift_, limit) + instance_.margin(shift_);
    add_best_choice(node.free, node.count);
    return verdict_;
}

// Adds the best choice of columns to the bound, and works out what each other choice would cost.
void ChordBound::add_best_choice(int free, Range count) {
    double next_in = 0, last_out = 0;  // the gain of what replaces a column, and of what makes room for one
    if (count.low > 0 || count.high < free) {
        sorted_.assign(gains_.begin(), gains_.begin() + free);
        std::sort(sorted_.begin(), sorted_.end(), std::greater{});
        const auto positive =
            std::count_if(sorted_.begin(), sorted_.end(), [](double gain) { return gain > 0; });
        const int taken = std::clamp(static_cast<int>(positive), count.low, count.high);
        verdict_.bound += best_sum(sorted_.begin(), count);
        next_in = taken < free ? sorted_[taken] : -kInfinity;
        last_out = taken > 0 ? sorted_[taken - 1] : kInfinity;
        if (taken > count.low) next_in = std::max(next_in, 0.0);
        if (taken < count.high) last_out = std::min(last_out, 0.0);
    } else {
        for (int j = 0; j < free; ++j) verdict_.bound += std::max(gains_[j], 0.0);
    }
    for (int j = 0; j < free; ++j) {
        verdict_.if_in[j] = verdict_.bound - std::max(last_out - gains_[j], 0.0);
        verdict_.if_out[j] = verdict_.bound - std::max(gains_[j] - next_in, 0.0);
    }
}

double ChordBound::precisely(const Subproblem& part) {
    const int rows = instance_.rows(), free = size_of(part.free);
    std::vector<double> sum(rows), low(rows), high(rows), cells(free), gains(free), ends;
    for (int i = 0; i < rows; ++i) {
        for (int j : part.chosen) sum[i] += instance_.cell(i, j);
        for (int j = 0; j < free; ++j) cells[j] = instance_.cell(i, part.free[j]);
        if (part.counted()) std::sort(cells.begin(), cells.end(), std::greater{});
        high[i] = sum[i] + best_sum(cells.begin(), part.count);
        for (double& cell : cells) cell = -cell;
        low[i] = sum[i] - best_sum(cells.rbegin(), part.count);
    }
    const Range limit = instance_.limits().rows;
    const double shift =
        instance_.rows_limited() ? choose_shift(low.data(), high.data(), rows, limit, ends) : 0.0;
    double bound = shift_refund(shift, limit);
    for (int i = 0; i < rows; ++i) {
        if (high[i] <= shift) continue;
        const double bottom = std::min(low[i] - shift, 0.0),
                     slope = (high[i] - shift) / (high[i] - shift - bottom);
        bound += slope * (sum[i] - shift - bottom);
        for (int j = 0; j < free; ++j) gains[j] += slope * instance_.cell(i, part.free[j]);
    }
    std::sort(gains.begin(), gains.end(), std::greater{});
    return bound + best_sum(gains.begin(), part.count);
}

}  // namespace mssm
