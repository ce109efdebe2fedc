#include "scan/scan.hpp"

#include "scan/starts.hpp"

namespace mssm::scan {

namespace {

// For each size of start, this many are screened, and the best of those are climbed.
constexpr int kScreened = 256, kClimbed = 16;
// The screen sums over the cases alone, so it cannot judge a contrast. More starts are climbed instead.
constexpr int kClimbedInContrast = 32;
// A smaller share of the matrix does not repay the start of a thread.
constexpr std::int64_t kCellsPerThread = 20'000;

std::vector<Start> best_starts(const Cells& cells, const Design& design, std::vector<Climber>& climbers,
                               Control& control) {
    std::vector<Start> best;
    for (std::vector<Start>& starts : row_starts(cells, design, size_of(climbers), control)) {
        keep_most_promising(starts, design.contrast() ? kClimbedInContrast : kScreened);
        if (!design.contrast()) {
            for_each_item(size_of(starts), size_of(climbers), control, [&](int thread, int at) {
                starts[at].promise = climbers[thread].screen(columns_of(starts[at], cells, design));
            });
            keep_most_promising(starts, kClimbed);
        }
        best.insert(best.end(), starts.begin(), starts.end());
    }
    return best;
}

}  // namespace

SignedBlock search(const ZScores& matrix, const ScanSettings& asked, Control& control) {
    if (matrix.rows < asked.min_rows || matrix.columns < 4) return {};
    ScanSettings settings = asked;
    const std::int64_t useful_threads = std::int64_t{matrix.rows} * matrix.columns / kCellsPerThread;
    settings.threads = static_cast<int>(std::clamp<std::int64_t>(useful_threads, 1, asked.threads));

    const Cells cells(matrix, settings, control);
    const Design design(matrix.columns, settings);
    const Score score(matrix.rows, matrix.columns, size_of(design.cases));
    std::vector<Climber> climbers(settings.threads, Climber(cells, design, score));
    const std::vector<Start> starts = best_starts(cells, design, climbers, control);

    std::vector<SignedBlock> found(starts.size());
    for_each_item(size_of(starts), settings.threads, control, [&](int thread, int at) {
        found[at] = climbers[thread].climb(columns_of(starts[at], cells, design));
    });
    if (control.stopped()) return {};
    return *std::max_element(found.begin(), found.end(),
                             [](const SignedBlock& a, const SignedBlock& b) { return a.score < b.score; });
}

SignedBlock with_best_rows(const ZScores& matrix, const std::vector<int>& columns) {
    const ScanSettings settings;
    Control control;
    const Cells cells(matrix, settings, control);
    const Design design(matrix.columns, settings);
    const Score score(matrix.rows, matrix.columns, matrix.columns);
    return Climber(cells, design, score).with_best_rows(columns);
}

}  // namespace mssm::scan
