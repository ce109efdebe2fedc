// A partial assignment of both rows and columns, with the sums of Definitions 10 and 14 kept up to date.
#pragma once

#include "thesis/single_model.hpp"

namespace mssm {

class Assignment : public SingleModel {
  public:
    Assignment(const Weights& weights, const SingleSettings& settings, Control& control)
        : SingleModel(weights, settings, control), rows_(matrix.rows), columns_(matrix.columns) {
        for_each_cell(matrix.rows, matrix.columns, [&](int i, int j) {
            const double gain = positive_part(matrix(i, j)), loss = matrix(i, j) - gain;
            rows_.gain[i] += gain;
            rows_.loss[i] += loss;
            columns_.gain[j] += gain;
            columns_.loss[j] += loss;
        });
    }

    void apply(int column, bool in) { fix(columns_, column, in); }

  protected:
    struct Side {
        explicit Side(int size) : free(size), possible(size), in(size), sum(size), gain(size), loss(size) {}
        double most(int line) const { return sum[line] + gain[line]; }
        double least(int line) const { return sum[line] + loss[line]; }

        SparseSet free;
        SparseSet possible;  // free or in; the sums are kept for these
        std::vector<int> in;
        // For each line: the sum of its cells in the other side's chosen lines, and the sums of its positive
        // and of its negative cells in the other side's free lines.
        std::vector<double> sum, gain, loss;
    };

    Side& other(const Side& side) { return &side == &rows_ ? columns_ : rows_; }
    double cell(const Side& side, int line, int across) const {
        return &side == &rows_ ? matrix(line, across) : matrix(across, line);
    }

    void fix(Side& side, int line, bool in) {
        side.free.remove(line, trail_);
        if (in)
            trail_.set(side.in[line], 1);
        else
            side.possible.remove(line, trail_);
        Side& across = other(side);
        for (int k : across.possible) {
            const double value = cell(side, line, k);
            double& undecided = value > 0 ? across.gain[k] : across.loss[k];
            trail_.set(undecided, undecided - value);
            if (in) trail_.set(across.sum[k], across.sum[k] + value);
        }
    }

    // The base bound (equation 6.8): each line takes all of its remaining positive cells.
    static double base_bound(const Side& side) {
        double bound = 0;
        for (int line : side.possible)
            bound += side.in[line] ? side.most(line) : positive_part(side.most(line));
        return bound;
    }

    // Offers the chosen columns, with their best rows, to the incumbent.
    void offer() {
        double value = 0;
        for (int i : rows_.possible) value += positive_part(rows_.sum[i]);
        if (value <= incumbent.pool_threshold()) return;
        std::vector<int> chosen;
        for (int j : columns_.possible)
            if (columns_.in[j]) chosen.push_back(j);
        incumbent.offer(std::move(chosen), matrix.transposed);
    }

    // Branches on the free column that could add the most.
    std::optional<Branch<int>> branch(double bound) const {
        const SparseSet& free = columns_.free;
        if (free.size() == 0) return std::nullopt;
        const auto weaker = [&](int a, int b) { return columns_.most(a) < columns_.most(b); };
        return Branch<int>{*std::max_element(free.begin(), free.end(), weaker), bound};
    }

    Side rows_, columns_;
};

}  // namespace mssm
