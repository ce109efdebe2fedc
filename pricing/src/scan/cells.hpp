// The copy of the matrix that one search works on.
#pragma once

#include "common/random.hpp"
#include "scan/scan.hpp"
#include "scan/scan_kernels.hpp"

namespace mssm::scan {

// Holds the cells by rows and by columns, shuffled if the settings ask for that. A missing cell is 0.
class Cells {
  public:
    Cells(const ZScores& matrix, const ScanSettings& settings, Control& control);

    const Cell* row(int i) const { return &by_row_[static_cast<std::size_t>(i) * columns]; }
    const Cell* column(int j) const { return &by_column_[static_cast<std::size_t>(j) * rows]; }

    // Sets `sums` to each row's sum over these columns.
    void row_sums(const std::vector<int>& chosen, std::vector<std::int32_t>& sums) const;
    // Sets `sums` to each column's sum over the block's rows, times their signs.
    void column_sums(const SignedBlock& block, std::vector<std::int32_t>& sums) const;

    const int rows, columns;

  private:
    std::vector<Cell> by_row_, by_column_;
    AddLines* add_lines_;
};

// Calls work(thread, item) for each item below `count`, until the control stops.
template <class Work>
void for_each_item(int count, int threads, Control& control, Work work) {
    std::atomic<int> next = 0;
    in_parallel(std::min(threads, count), control, [&](int thread) {
        for (int item = next++; item < count && control.running(); item = next++) work(thread, item);
    });
}

// Calls work(first, last) for consecutive bands of rows.
template <class Work>
void for_each_band(int rows, int threads, Control& control, Work work) {
    constexpr int kBand = 64;
    for_each_item((rows + kBand - 1) / kBand, threads, control,
                  [&](int, int band) { work(band * kBand, std::min(rows, (band + 1) * kBand)); });
}

}  // namespace mssm::scan
