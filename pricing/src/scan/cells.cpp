#include "scan/cells.hpp"

#include <string_view>

#include "simd/kernels.hpp"

namespace mssm::scan {

namespace {

std::vector<std::vector<int>> columns_by_level(int columns, const std::vector<int>& levels) {
    std::vector<std::vector<int>> groups;
    for (int j = 0; j < columns; ++j) {
        const int level = levels.empty() ? 0 : levels[j];
        if (level >= size_of(groups)) groups.resize(level + 1);
        groups[level].push_back(j);
    }
    return groups;
}

// Missing cells stay where they are. If they moved, a column with few of them would look unusual.
void shuffle_present(Cell* row, const std::vector<int>& columns, Random& random, int* places) {
    int count = 0;
    for (const int j : columns) {
        if (row[j] == kMissing) continue;
        places[count++] = j;
        // Multiplying is several times quicker than the division in Random::below.
        std::swap(row[j], row[places[(random.next() >> 32) * count >> 32]]);
    }
}

}  // namespace

Cells::Cells(const ZScores& matrix, const ScanSettings& settings, Control& control)
    : rows(matrix.rows),
      columns(matrix.columns),
      by_row_(matrix.cells, matrix.cells + static_cast<std::size_t>(rows) * columns),
      by_column_(by_row_.size()),
      add_lines_(MSSM_CHOSEN_KERNEL(add_lines)) {
    const std::uint64_t shuffle_seed = Random(settings.seed, settings.shuffle).next();
    const auto levels = columns_by_level(columns, settings.levels);
    for_each_band(rows, settings.threads, control, [&](int first, int last) {
        std::vector<int> places(columns);
        for (int i = first; i < last; ++i) {
            Cell* cells = &by_row_[static_cast<std::size_t>(i) * columns];
            if (settings.shuffle) {
                Random random(shuffle_seed, i);
                for (const auto& level : levels) shuffle_present(cells, level, random, places.data());
            }
            std::replace(cells, cells + columns, kMissing, Cell{0});
        }
        const std::size_t stride = columns;
        for (int j = 0; j < columns; ++j) {
            const Cell* from = &by_row_[j];
            Cell* to = &by_column_[static_cast<std::size_t>(j) * rows];
            for (int i = first; i < last; ++i) to[i] = from[i * stride];
        }
    });
}

void Cells::row_sums(const std::vector<int>& chosen, std::vector<std::int32_t>& sums) const {
    std::vector<const Cell*> lines;
    lines.reserve(chosen.size());
    for (const int j : chosen) lines.push_back(column(j));
    sums.assign(rows, 0);
    add_lines_(lines.data(), size_of(lines), rows, 1, sums.data());
}

void Cells::column_sums(const SignedBlock& block, std::vector<std::int32_t>& sums) const {
    std::vector<const Cell*> high, low;
    for (int at = 0; at < size_of(block.rows); ++at)
        (block.signs[at] > 0 ? high : low).push_back(row(block.rows[at]));
    sums.assign(columns, 0);
    add_lines_(high.data(), size_of(high), columns, 1, sums.data());
    add_lines_(low.data(), size_of(low), columns, -1, sums.data());
}

}  // namespace mssm::scan
