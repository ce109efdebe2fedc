#include "single/annealing.hpp"

#include <bit>

namespace mssm {

namespace {

// The copies take 4 bytes for each cell.
constexpr double kMaxCellsToAnneal = 3e7;
// The first and the last temperature, as multiples of what a typical line adds to a local optimum.
constexpr double kHottest = 0.3, kColdest = 0.025;
// Testing a line takes about as long as reading this many cells.
constexpr double kCellsPerTest = 8;
// The rest of the time is for the climb that follows.
constexpr double kShareOfTime = 0.97;

// Numbers from the exponential distribution. A run of them from a random place is random enough.
constexpr int kNoiseSize = 1 << 14, kNoiseRun = 256;
const std::vector<float>& noise() {
    static const std::vector<float> numbers = [] {
        Random random(0);
        std::vector<float> drawn(kNoiseSize + kNoiseRun);
        for (float& number : drawn) number = static_cast<float>(-std::log1p(-random.uniform()));
        return drawn;
    }();
    return numbers;
}

// The rows, or the columns, of the current submatrix.
class Choice {
  public:
    Choice(const Panel& lines, const std::vector<double>& gains)
        : lines_(lines),
          size_(size_of(gains)),
          sums_(2 * short_length(size_)),
          signs_(size_, 1.0f),
          margins_(padded(size_)),
          flips_(padded(size_)) {
        std::copy(gains.begin(), gains.end(), sums_.begin());
    }

    void flip(const int* lines, int count, Choice& across) {
        cells_.resize(count);
        factors_.resize(count);
        for (int at = 0; at < count; ++at) {
            cells_[at] = lines_[lines[at]];
            factors_[at] = signs_[lines[at]];
            signs_[lines[at]] = -factors_[at];
        }
        kernels_.add_short_lines(across.sums_.data(), cells_.data(), factors_.data(), count, lines_.length());
    }

    // Flips each line that gains by it, and each other line with the chance exp(-loss / temperature). The
    // lines of one side do not affect each other, so all are decided at once. Returns the cells read.
    double sweep(float temperature, Choice& across, Random& random) {
        for (int first = 0; first < size_; first += kNoiseRun) {
            const float *luck = noise().data() + random.below(kNoiseSize), *signs = &signs_[first],
                        *sums = &sums_[first];
            float* margins = &margins_[first];
            const int count = std::min(kNoiseRun, size_ - first);
#pragma omp simd
            for (int at = 0; at < count; ++at) margins[at] = signs[at] * sums[at] + temperature * luck[at];
        }
        const float* margins = margins_.data();
        const int count = kernels_.select_sums(&margins, 1, size_, 0, flips_.data()).count;
        flip(flips_.data(), count, across);
        return static_cast<double>(count) * lines_.length() + kCellsPerTest * size_;
    }

    std::vector<int> chosen() const {
        std::vector<int> lines = first_integers(size_);
        std::erase_if(lines, [&](int line) { return signs_[line] > 0; });
        return lines;
    }

    // The median of what the chosen lines add. A mean would be misled by a few heavy lines.
    double typical_sum() const {
        std::vector<float> sums;
        for (int line : chosen()) sums.push_back(std::abs(sums_[line]));
        if (sums.empty()) return 0;
        const auto middle = sums.begin() + size_of(sums) / 2;
        std::nth_element(sums.begin(), middle, sums.end());
        return *middle;
    }

    static int short_length(int size) { return padded((size + 1) / 2); }

  private:
    const Kernels& kernels_ = kernels();
    const Panel& lines_;
    const int size_;
    Floats sums_;               // over the chosen lines of the other side, with the gains
    std::vector<float> signs_;  // 1 for a line that a flip adds, -1 for one that it removes
    Floats margins_;
    std::vector<int> flips_;
    std::vector<const float*> cells_;
    std::vector<float> factors_;
};

// The upper half of a float, rounded.
std::uint32_t shortened(float cell) {
    return (std::bit_cast<std::uint32_t>(cell) + 0x8000) >> 16;
}

// Stores cell(line, place) for every line and place, in short form.
template <class Cell>
void store_short(Panel& panel, int lines, int size, Cell cell) {
    const int half = Choice::short_length(size);
    panel.reshape(half, lines);
    for_each_cell(lines, std::min(half, size), [&](int line, int place) {
        const std::uint32_t later = place + half < size ? shortened(cell(line, place + half)) : 0;
        panel[line][place] = std::bit_cast<float>(shortened(cell(line, place)) << 16 | later);
    });
}

}  // namespace

bool Annealing::suits_instance() const {
    const int rows = instance_.rows(), columns = instance_.columns();
    return !instance_.limits().rows.binds(rows) && !instance_.limits().columns.binds(columns) &&
           static_cast<double>(rows) * columns <= kMaxCellsToAnneal;
}

double Annealing::least_passes(double sweeps) const {
    return sweeps * kCellsPerTest * (1.0 / instance_.rows() + 1.0 / instance_.columns());
}

void Annealing::store_lines() {
    const Panel& panel = instance_.panel();
    store_short(lines_[0], panel.rows(), panel.columns(), [&](int i, int j) { return panel[j][i]; });
    store_short(lines_[1], panel.columns(), panel.rows(), [&](int j, int i) { return panel[j][i]; });
}

Annealing::Outcome Annealing::run(const std::vector<int>& start, double sweeps, Random& random,
                                  Control& control) {
    std::call_once(stored_, [&] { store_lines(); });
    Choice rows(lines_[0], instance_.row_gains()), columns(lines_[1], instance_.column_gains());
    columns.flip(start.data(), size_of(start), rows);
    double cells = rows.sweep(0, columns, random);
    const double unit = std::sqrt(rows.typical_sum() * columns.typical_sum());
    if (!(unit > 0)) return {start, 1};
    // The side with the smaller sums flips more easily, so it is kept a little colder.
    const float tilt = static_cast<float>(std::sqrt(rows.typical_sum() / unit));

    const double started = control.elapsed(), seconds = kShareOfTime * (control.seconds() - started);
    for (double sweep = 0; control.running(); ++sweep) {
        const double progress = std::max(sweep / sweeps, (control.elapsed() - started) / seconds);
        if (!(progress < 1)) break;
        const float temperature = static_cast<float>(unit * std::lerp(kHottest, kColdest, progress));
        cells += columns.sweep(temperature / tilt, rows, random);
        cells += rows.sweep(temperature * tilt, columns, random);
    }
    return {columns.chosen(), cells / instance_.rows() / instance_.columns()};
}

}  // namespace mssm
