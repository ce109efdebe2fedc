#include "cuts/quadratic_bound.hpp"

namespace mssm {

namespace {

// The penalty on the count's equation, as a multiple of the largest entry of the diagonal.
constexpr double kCountPenalty = 100;
// The first and the last share by which the diagonal is raised to make S positive definite.
constexpr double kFirstRaise = 0.05, kLastRaise = 1e4;
constexpr int kMaxNewtonSteps = 25;
// The barrier starts at this share of the distance to the target, and falls by this factor.
constexpr double kFirstBarrier = 0.3, kBarrierFall = 0.35;
// It falls when the squared Newton decrement is below this, for each variable.
constexpr double kCentred = 0.15;
// A step is cut to this length in the norm of the Hessian.
constexpr double kLongestStep = 4;

// Solves U'x = b in place, where U is an upper triangle.
void solve_transposed(const std::vector<double>& upper, std::vector<double>& b) {
    const int size = size_of(b);
    for (int j = 0; j < size; ++j) {
        const double x = b[j] /= upper[j * size + j];
        for (int k = j + 1; k < size; ++k) b[k] -= upper[j * size + k] * x;
    }
}

// Solves Ux = b in place.
void solve_upper(const std::vector<double>& upper, std::vector<double>& b) {
    const int size = size_of(b);
    for (int j = size - 1; j >= 0; --j) {
        const double* row = &upper[j * size];
        b[j] = (b[j] - std::inner_product(row + j + 1, row + size, b.begin() + j + 1, 0.0)) / row[j];
    }
}

double squared_norm(const std::vector<double>& vector) {
    return std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0);
}

}  // namespace

QuadraticBound::QuadraticBound(const CellProblem& problem, Quadratic quadratic, std::vector<double> diagonal)
    : problem_(problem),
      size_(problem.column_count()),
      quadratic_(std::move(quadratic)),
      diagonal_(std::move(diagonal)) {
    if (problem.count_limited())
        count_penalty_ = kCountPenalty * *std::max_element(diagonal_.begin(), diagonal_.end());
}

// Newton's method, on the bound plus the barrier -log det S. The barrier starts high and falls, because a low
// one would trap the method at the edge of the region where S is positive definite.
void QuadraticBound::tighten(double target, double tolerance, Control& control) {
    if (!make_definite()) return;
    const double last_barrier = tolerance / size_;
    double barrier = std::max(last_barrier, kFirstBarrier * (bound_ - target) / size_);
    bool converged = false;
    for (int step = 0; bound_ > target; ++step) {
        invert();
        if (converged || step == kMaxNewtonSteps || !control.running()) return;
        if (newton_step(barrier) > kCentred * size_) continue;
        converged = barrier == last_barrier;
        barrier = std::max(last_barrier, kBarrierFall * barrier);
    }
}

bool QuadraticBound::factorise() {
    bound_ = kInfinity;
    has_drops_ = false;
    // The slack is not binary, so y (1 - y) is only known to be at least 0 for it.
    if (problem_.count_limited() && !(diagonal_.back() > 0)) return false;
    factor_.resize(quadratic_.matrix.size());
    solution_.resize(size_);
    const double low = problem_.count.low;
    double largest = 0;
    for (int j = 0; j < size_; ++j) {
        const double penalty = count_penalty_ * problem_.count_factor(j),
                     *entries = &quadratic_.matrix[j * size_];
        double* row = &factor_[j * size_];
        for (int k = j; k < size_; ++k) row[k] = penalty - entries[k];
        row[size_ - 1] = penalty * problem_.count_factor(size_ - 1) - entries[size_ - 1];
        largest = std::max(
            largest, std::abs(row[j]) + entries[j] + std::abs(diagonal_[j]) + std::abs(quadratic_.linear[j]));
        row[j] += diagonal_[j];
        solution_[j] = (quadratic_.linear[j] + diagonal_[j]) / 2 + penalty * low;
    }
    if (!kernels_.cholesky(factor_.data(), size_)) return false;
    solve_transposed(factor_, solution_);
    // The factor and the solution are exact for entries that are off by at most `size_` roundings.
    const double squares = squared_norm(solution_),
                 margin = 0x1p-50 * size_ * (largest * size_ * size_ + squares);
    const double bound = quadratic_.constant - count_penalty_ * low * low + squares + margin;
    if (!std::isfinite(bound)) return false;
    bound_ = bound;
    return true;
}

// Raises the diagonal until S is positive definite, and then once more to leave the edge of that region.
bool QuadraticBound::make_definite() {
    const double mean = std::accumulate(diagonal_.begin(), diagonal_.end(), 0.0) / size_;
    const auto raise = [&](double share) {
        for (int j = 0; j < size_; ++j)
            diagonal_[j] += share * (0.1 * mean + quadratic_.matrix[j * size_ + j]);
    };
    double share = kFirstRaise;
    for (; !factorise(); share *= 2) {
        if (share > kLastRaise) return false;
        raise(share);
    }
    raise(share / 2);
    return factorise();
}

void QuadraticBound::invert() {
    inverse_.resize(factor_.size());
    kernels_.invert_triangle(factor_.data(), size_, inverse_.data());
    maximiser_ = solution_;
    solve_upper(factor_, maximiser_);
    has_drops_ = true;
}

Floats QuadraticBound::inverse_by_columns(int width) const {
    Floats columns(static_cast<std::size_t>(size_) * width);
    for (int j = 0; j < size_; ++j)
        for (int k = j; k < size_; ++k) columns[k * width + j] = static_cast<float>(inverse_[j * size_ + k]);
    return columns;
}

// What Newton's method minimises.
double QuadraticBound::merit(double barrier) const {
    double logarithms = problem_.count_limited() ? std::log(diagonal_.back()) : 0;
    for (int j = 0; j < size_; ++j) logarithms += 2 * std::log(factor_[j * size_ + j]);
    return bound_ - barrier * logarithms;
}

// Returns the square of the Newton decrement, which says how far from the minimum the step started, or 0 if
// the step made no progress.
double QuadraticBound::newton_step(double barrier) {
    // Float is enough for the inverse of S, because the step only proposes a diagonal.
    const int width = padded(size_);
    const Floats columns = inverse_by_columns(width);
    Floats inverse(columns.size());
    kernels_.multiply({inverse.data(), columns.data(), columns.data(), size_, size_, width, 1, width});
    std::vector<double> hessian(factor_.size()), descent(size_);
    for (int j = 0; j < size_; ++j) {
        const double y = maximiser_[j];
        descent[j] = barrier * inverse[j * width + j] - y * (1 - y);
        for (int k = j; k < size_; ++k) {
            const double entry = inverse[j * width + k];
            hessian[j * size_ + k] = entry * (2 * (0.5 - y) * (0.5 - maximiser_[k]) + barrier * entry);
        }
        hessian[j * size_ + j] *= 1 + 1e-4;
    }
    if (problem_.count_limited()) {
        descent.back() += barrier / diagonal_.back();
        hessian.back() += barrier / (diagonal_.back() * diagonal_.back());
    }
    if (!kernels_.cholesky(hessian.data(), size_)) return 0;
    solve_transposed(hessian, descent);
    const double promised = squared_norm(descent), before = merit(barrier);
    solve_upper(hessian, descent);

    const std::vector<double> start = diagonal_;
    for (double length = std::min(1.0, kLongestStep * std::sqrt(barrier / promised)); length > 1e-3;
         length /= 2) {
        for (int j = 0; j < size_; ++j) diagonal_[j] = start[j] + length * descent[j];
        if (factorise() && merit(barrier) < before - 0.1 * length * promised) return promised / barrier;
    }
    diagonal_ = start;
    factorise();
    return 0;
}

// Holding y_j at a distance e from the maximiser lowers the maximum by e² / (S⁻¹)_jj.
BoundDrop QuadraticBound::drop(int column) const {
    const double *row = &inverse_[column * size_], y = maximiser_[column];
    const double steepness = kDropSafety / std::inner_product(row + column, row + size_, row + column, 0.0);
    return {steepness * (1 - y) * (1 - y), steepness * y * y};
}

}  // namespace mssm
