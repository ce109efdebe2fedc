// The constraint model for a cover: §4.2.3 to §4.2.6 of the thesis. It branches on rows and on columns.
#pragma once

#include <array>

#include "common/dense.hpp"
#include "multi/multi.hpp"
#include "thesis/depth_first.hpp"

namespace mssm {

// A row (side 0) or a column (side 1) of one submatrix.
struct Membership {
    int submatrix;
    int side;
    int line;
};

class CoverModel {
  public:
    CoverModel(const Weights& weights, const MultiSettings& settings, Control& control);

    std::optional<Branch<Membership>> expand();
    void apply(Membership member, bool in);
    void save() { marks_.push_back({changes_.size(), value_, bound_}); }
    void restore();

    const Dense& matrix() const { return matrix_; }
    const std::vector<Membership>& best() const { return best_; }
    Found found(const SearchEnd& end) const;

  private:
    enum State : char { kFree, kIn, kOut };

    // Sums for a free membership, over the cells of its line that its submatrix can still take.
    struct Counters {
        double gain = 0;       // 4.14: what including it adds at once
        double potential = 0;  // 4.16: the positive cells that are not covered yet
        double worst = 0;      // 4.23: the least that including it can add
        double best = 0;       // 4.24: the most that including it can add
    };
    struct Cell {
        std::uint16_t covers = 0;   // submatrices that hold it
        std::uint16_t support = 0;  // submatrices that still could (4.25)
    };
    struct Mark {
        std::size_t changes;
        double value, bound;
    };

    std::size_t at(Membership member) const {
        return static_cast<std::size_t>(member.submatrix) * (sizes_[0] + sizes_[1]) +
               member.side * sizes_[0] + member.line;
    }
    template <class Visit>
    void for_each_free(Visit visit);
    void set(Membership member, State state);
    void count(Membership member, State across, Cell cell, double weight, double sign);

    const Dense matrix_;
    const MultiSettings& settings_;
    Control& control_;
    const std::array<int, 2> sizes_;
    std::vector<State> states_;
    std::vector<Counters> counters_;
    std::vector<Cell> cells_;
    std::vector<Membership> changes_;
    std::vector<Mark> marks_;
    double value_ = 0;  // of the covered cells
    double bound_;      // 4.26: the covered cells, plus the positive ones that can still be covered

    std::vector<Membership> best_;
    double best_value_ = 0, pruned_bound_ = 0;
};

}  // namespace mssm
