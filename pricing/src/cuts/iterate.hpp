// A point of the relaxation with cell cuts: a vector for each line, and the multipliers of each cell.
#pragma once

#include "common/random.hpp"
#include "cuts/problem.hpp"

namespace mssm {

// A vector lies in the ball whose diameter runs from 0 to the first axis. Its first coordinate stands for the
// line's choice, and the product of a row's and a column's vector stands for the cell's.
struct CellIterate {
    // Random vectors, and multipliers of zero.
    CellIterate(const CellProblem& problem, Random& random);
    // The part of `parent` that belongs to the problem's lines. Noise lets the vectors use new directions.
    CellIterate(const CellProblem& problem, const CellIterate& parent, Random& random);

    // With too few dimensions, the proved bound stays well above the relaxation's estimate of it. If it has,
    // this asks for more of them.
    void adapt_rank(double estimate, double bound);

    float* column_vector(int j) { return &column_vectors[static_cast<std::size_t>(j) * rank]; }
    const float* column_vector(int j) const { return &column_vectors[static_cast<std::size_t>(j) * rank]; }
    std::size_t bytes() const { return sizeof(float) * (2 * row_in.size() + row_vectors.size()); }

    std::vector<int> rows, columns;  // as in the problem
    int rank;                        // a multiple of the kernels' lanes
    Tiles row_vectors;
    Floats column_vectors;
    Tiles row_in, row_out, prices;  // see CellTile
    // The multipliers that keep the vectors in their balls.
    Tiles row_multipliers;
    std::vector<float> column_multipliers;
    std::vector<float> count_price;  // the multiplier of the count's equation, which is a vector
    double row_price = 0;            // the multiplier of the limits on rows
    int steps = 0;                   // all that led to this point, those of its ancestors included
    int next_rank;                   // the dimensions that a continuation should have
};

}  // namespace mssm
