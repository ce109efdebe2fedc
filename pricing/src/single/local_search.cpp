#include "single/local_search.hpp"

#include <cmath>
#include <utility>

#include "common/selection.hpp"

namespace mssm {

namespace {
// A step must improve the value by this fraction, so that rounding cannot make a climb cycle.
constexpr double kMinGain = 1e-6;
constexpr std::size_t kMaxRemembered = 1 << 16;
// Annealing waits for at least this many passes of the climbs, so that a short search does not pay for it.
constexpr double kPassesBeforeAnnealing = 150, kFirstSweeps = 400;
// How much longer each annealing is than the one before, and its work as a multiple of that of the climbs. It
// pays while it has found more than any climb.
struct Pace {
    double growth, share;
};
constexpr Pace kPayingPace{8, 100}, kTrialPace{2, 0.1};

// A climb could not leave a block with an empty side, and the incumbent has seen the best of those.
Range not_empty(Range range) {
    return {std::max(range.low, std::min(range.high, 1)), range.high};
}
}  // namespace

LocalSearch::LocalSearch(const Instance& instance, Incumbent& incumbent, Control& control, Random random)
    : instance_(instance),
      incumbent_(incumbent),
      control_(control),
      random_(random),
      lines_(instance.panel().lines()),
      length_(instance.panel().length()),
      limits_{not_empty(instance.limits().rows), not_empty(instance.limits().columns)},
      signs_(instance.columns(), 1.0f),
      sums_(length_),
      mask_(length_),
      scores_(instance.columns()) {
    kernels_.flip_values(lines_.data(), signs_.data(), size_of(lines_), sums_.data(), length_,
                         scores_.data());
    for (int j = 0; j < instance.columns(); ++j) scores_[j] += instance.column_gains()[j];
    heaviest_columns_ = decreasing_order(scores_);
}

double LocalSearch::climb(const std::vector<int>& columns) {
    columns_ = columns;
    instance_.sum_columns(kernels_, columns_, sums_.data());
    std::fill(signs_.begin(), signs_.end(), 1.0f);
    for (int j : columns_) signs_[j] = -1;

    // The start may violate the size limits. Every point after the first choice of columns is feasible.
    choose_rows();
    choose_columns();
    double value = choose_rows();
    while (control_.running() && (choose_columns() || flip_columns(value))) {
        const double before = std::exchange(value, choose_rows());
        if (!(value > before + kMinGain * std::abs(before))) break;
    }

    if (value + instance_.margin() > instance_.scaled(incumbent_.pool_threshold())) {
        std::uint64_t hash = 0;
        for (int j : columns_) hash += mix_bits(j + 1);
        if (offered_.size() > kMaxRemembered) offered_.clear();
        if (offered_.insert(hash).second) instance_.offer(columns_, incumbent_);
    }
    return value;
}

std::uint64_t LocalSearch::run(std::uint64_t patience, Annealing& annealing) {
    if (instance_.columns() == 0) return 0;
    // The search perturbs its current local optimum, and restarts after this many failures in a row.
    const int restart_after = static_cast<int>(std::min<std::uint64_t>(patience / 8, 12));
    std::vector<int> current;
    double current_value = 0, best = incumbent_.primal_bound();
    int failures = restart_after;
    std::uint64_t rounds = 0, starts = 0;
    double sweeps = kFirstSweeps;
    double best_climbed = -kInfinity, best_annealed = -kInfinity;
    double next_annealing = annealing.suits_instance()
                                ? kPassesBeforeAnnealing + annealing.least_passes(sweeps) / kTrialPace.share
                                : kInfinity;
    for (std::uint64_t idle = 0; idle < patience; ++idle) {
        const bool restart = failures >= restart_after;
        const double value = climb(restart ? restart_point(starts++) : perturbed(current));
        ++failures;
        ++rounds;
        if (restart || value > current_value + kMinGain * std::abs(current_value)) {
            current = columns_;
            current_value = value;
            failures = 0;
        }
        best_climbed = std::max(best_climbed, value);
        if (passes_ >= next_annealing && control_.running()) {
            const auto [columns, passes] = annealing.run(current, sweeps, random_, control_);
            const double as_climbs = passes / passes_ * static_cast<double>(rounds);
            idle += static_cast<std::uint64_t>(as_climbs);
            best_annealed = std::max(best_annealed, climb(columns));
            const bool pays = best_annealed > best_climbed + kMinGain * std::abs(best_climbed);
            const auto [growth, share] = pays ? kPayingPace : kTrialPace;
            const double longer = std::min(growth, static_cast<double>(patience) / as_climbs);
            sweeps *= longer;
            next_annealing = passes_ + longer * passes / share;
        }
        if (incumbent_.primal_bound() > best) {
            best = incumbent_.primal_bound();
            idle = 0;
        }
        if (!control_.running()) break;
    }
    return rounds;
}

// Returns the value of the block.
double LocalSearch::choose_rows() {
    const double gained = instance_.gain_of(columns_);
    const double value = kernels_.positive_part(sums_.data(), mask_.data(), length_);
    if (value > 0 && !rows_limited()) return value + gained;
    const double total = select_best(sums_.data(), instance_.rows(), limits_.rows, selected_);
    std::fill(mask_.begin(), mask_.end(), 0.0f);
    for (int i : selected_) mask_[i] = 1;
    return total + gained;
}

bool LocalSearch::choose_columns() {
    const float* mask = mask_.data();
    ++passes_;
    kernels_.products(lines_.data(), size_of(lines_), &mask, 1, length_, scores_.data());
    for (int j = 0; j < instance_.columns(); ++j) scores_[j] += instance_.column_gains()[j];
    select_best(scores_.data(), size_of(scores_), limits_.columns, selected_);
    if (selected_ == columns_) return false;
    auto next = selected_.begin();
    for (int j = 0; j < instance_.columns(); ++j) {
        const bool wanted = next != selected_.end() && *next == j;
        next += wanted;
        if (wanted != (signs_[j] < 0)) flip(j);
    }
    columns_ = selected_;
    return true;
}

// Adds or removes single columns, the best first. Unlike choose_columns, it lets the rows adapt to the
// change.
bool LocalSearch::flip_columns(double value) {
    if (rows_limited()) return false;
    ++passes_;
    kernels_.flip_values(lines_.data(), signs_.data(), size_of(lines_), sums_.data(), length_,
                         scores_.data());
    const double least_gain = 2 * kMinGain * std::abs(value);
    double of_rows = value - instance_.gain_of(columns_);
    const auto gain = [&](int j) { return scores_[j] - of_rows + signs_[j] * instance_.column_gains()[j]; };
    selected_.clear();
    for (int j = 0; j < instance_.columns(); ++j)
        if (gain(j) > least_gain) selected_.push_back(j);
    std::stable_sort(selected_.begin(), selected_.end(), [&](int a, int b) { return gain(a) > gain(b); });

    bool flipped = false;
    for (int j : selected_) {
        if (!limits_.columns.holds(size_of(columns_) + static_cast<int>(signs_[j]))) continue;
        if (flipped) kernels_.flip_values(&lines_[j], &signs_[j], 1, sums_.data(), length_, &scores_[j]);
        if (!(gain(j) > least_gain)) continue;
        const auto place = std::lower_bound(columns_.begin(), columns_.end(), j);
        if (signs_[j] > 0)
            columns_.insert(place, j);
        else
            columns_.erase(place);
        flip(j);
        of_rows = scores_[j];
        flipped = true;
    }
    return flipped;
}

void LocalSearch::flip(int column) {
    kernels_.add_scaled(sums_.data(), sums_.data(), lines_[column], signs_[column], length_);
    signs_[column] = -signs_[column];
}

// Random sets of columns miss a small block in a large negative matrix, so most restarts are guided by the
// positive cells.
std::vector<int> LocalSearch::restart_point(std::uint64_t round) {
    const int n = instance_.columns();
    if (round == 0) return {heaviest_columns_.front()};
    std::vector<int> columns;
    const int size = static_cast<int>(std::pow(n + 1.0, random_.uniform()));
    switch (round % 4) {
        case 0:
            return {random_.below(n)};
        case 1: {
            // Negative cells are clipped to the row's positive sum, so a large magnitude suggests a good row.
            int row = random_.below(instance_.rows());
            for (int tries = size; tries > 0; --tries) {
                const int candidate = random_.below(instance_.rows());
                if (instance_.magnitudes()[candidate] > instance_.magnitudes()[row]) row = candidate;
            }
            for (int j = 0; j < n; ++j)
                if (lines_[j][row] > 0) columns.push_back(j);
            return columns;
        }
        case 2:
            columns.assign(heaviest_columns_.begin(), heaviest_columns_.begin() + size);
            break;
        default:
            columns = first_integers(n);
            random_.shuffle(columns);
            columns.resize(size);
    }
    std::sort(columns.begin(), columns.end());
    return columns;
}

std::vector<int> LocalSearch::perturbed(std::vector<int> columns) {
    const double dropped = 0.7 * random_.uniform();
    const int added = 1 + static_cast<int>(random_.uniform() * random_.uniform() * size_of(columns));
    std::erase_if(columns, [&](int) { return random_.chance(dropped); });
    for (int count = 0; count < added; ++count) columns.push_back(random_.below(instance_.columns()));
    std::sort(columns.begin(), columns.end());
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    return columns;
}

}  // namespace mssm
