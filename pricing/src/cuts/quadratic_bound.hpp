// Bounds a quadratic in the columns' choices, by making it concave. See docs/engine.md.
#pragma once

#include "common/control.hpp"
#include "cuts/problem.hpp"

namespace mssm {

// constant + linear · y + y' matrix y. Only the upper triangle of the symmetric matrix is read.
struct Quadratic {
    double constant;
    std::vector<double> linear, matrix;
};

// How far a bound falls, at least, when a line is held in or out.
struct BoundDrop {
    double if_in, if_out;
};

// Covers the rounding of the inverse, from which the drops are computed.
inline constexpr double kDropSafety = 0.999;

// Adding diagonal_j · y_j (1 - y_j) changes no solution's value, and nor does subtracting a penalty times the
// square of the count's equation. Write the result as c + 2b'y - y'Sy. If S = U'U and U's = b, it equals
// c + |s|² - |Uy - s|², so c + |s|² is a bound.
class QuadraticBound {
  public:
    // `diagonal` is a first guess, with positive entries.
    QuadraticBound(const CellProblem& problem, Quadratic quadratic, std::vector<double> diagonal);

    // Improves the diagonal until the bound is within about `tolerance` of the best, or is at most `target`.
    void tighten(double target, double tolerance, Control& control);

    // It includes the margin for rounding, and is infinite if no factorisation succeeded.
    double bound() const { return bound_; }
    // The rest is known unless the bound is infinite, or has reached the target.
    bool has_drops() const { return has_drops_; }
    BoundDrop drop(int column) const;
    const std::vector<double>& maximiser() const { return maximiser_; }
    // The columns of the inverse of U, each padded to `width`.
    Floats inverse_by_columns(int width) const;

  private:
    bool factorise();
    bool make_definite();
    void invert();
    double merit(double barrier) const;
    double newton_step(double barrier);

    const CellProblem& problem_;
    const Kernels& kernels_ = kernels();
    const int size_;
    const Quadratic quadratic_;
    std::vector<double> diagonal_, factor_, solution_, inverse_, maximiser_;
    double count_penalty_ = 0, bound_ = kInfinity;
    bool has_drops_ = false;
};

}  // namespace mssm
