#include "single/semidefinite.hpp"

namespace mssm {

namespace {
// The first lift that is tried, as a share of the mean multiplier, and how it grows after a failure.
constexpr double kLift = 0.015, kLiftGrowth = 1.7;
constexpr int kMostFailures = 10;
// Between columns in equal doubt, branching on one that leans to "in" gives the smaller tree.
constexpr double kFavourChosen = 0.3;
}  // namespace

const Verdict& SemidefiniteBound::evaluate(const NodeView& node, Subproblem& part, double threshold,
                                           float shift) {
    relaxation_.solve(node, part, threshold, shift);
    verdict_.bound = kInfinity;
    for (int j = 0; j < node.free; ++j) {
        // Fixing a column turns its vector to the first axis, against a pull as strong as its multiplier.
        const double lean = relaxation_.vector(j)[0], pull = relaxation_.multipliers()[j];
        verdict_.score[j] = pull * pull * pull * (1 - lean * lean) * (1 + kFavourChosen * lean);
        verdict_.if_in[j] = verdict_.if_out[j] = kInfinity;
    }
    if (!control_.stopped()) certify(node, threshold);
    return verdict_;
}

// For x in {0, 1}, adding d·x(1 − x) changes nothing, and with d large enough the quadratic is concave.
void SemidefiniteBound::certify(const NodeView& node, double threshold) {
    const int size = node.free + 1;
    quadratic_.resize(static_cast<std::size_t>(size) * size);
    linear_.resize(size);
    const float* slopes = relaxation_.linear().data();
    kernels_.gram(node.lines, node.free, relaxation_.curvature().data(), node.length(), quadratic_.data(),
                  size);
    kernels_.products(node.lines, node.free, &slopes, 1, node.length(), linear_.data());
    constant_ = relaxation_.constant() + rounding_margin(node);
    relaxation_.cuts().add_to(quadratic_.data(), size);

    // The multipliers are right only at convergence, so they are lifted until the factorisation succeeds.
    // A lift costs at most a quarter of itself for each column: start from what the node can afford.
    double lift =
        std::max(kLift * relaxation_.mean_multiplier(), 4 * (threshold - relaxation_.value()) / size);
    for (int failures = 0; !factorise(node, lift); lift *= kLiftGrowth) {
        if (++failures == kMostFailures) return;
    }
    if (verdict_.bound <= threshold) return;

    // With S = U'U, holding x_j away from the maximiser by e lowers the maximum by e² / (S⁻¹)_jj.
    inverse_.resize(quadratic_.size());
    kernels_.invert_triangle(factor_.data(), size, inverse_.data());
    for (int j = 0; j < node.free; ++j) {
        double maximiser = 0, softness = 0;
        for (int k = j; k < size; ++k) {
            maximiser += inverse_[j * size + k] * solution_[k];
            softness += inverse_[j * size + k] * inverse_[j * size + k];
        }
        verdict_.if_in[j] = verdict_.bound - (1 - maximiser) * (1 - maximiser) / softness;
        verdict_.if_out[j] = verdict_.bound - maximiser * maximiser / softness;
    }
}

// Writes the quadratic as c + 2b'x − x'Sx. Where S is positive definite, its maximum c + b'S⁻¹b is the bound.
bool SemidefiniteBound::factorise(const NodeView& node, double lift) {
    const std::vector<double>& multipliers = relaxation_.multipliers();
    const int free = node.free, size = free + 1;
    const double low = node.count.low, width = node.count.high - low;
    // Subtracting penalty·(Σx − low − width·w)² changes nothing either, and holds the maximiser to the count.
    const double penalty = 1e3 * (*std::max_element(multipliers.begin(), multipliers.end() - 1) + lift);
    factor_.resize(quadratic_.size());
    solution_.resize(size);
    for (int j = 0; j < free; ++j) {
        for (int k = j; k < free; ++k) factor_[j * size + k] = penalty - quadratic_[j * size + k];
        factor_[j * size + free] = -penalty * width;
        solution_[j] = linear_[j] / 2 + penalty * low;
    }
    factor_.back() = penalty * width * width;
    solution_.back() = -penalty * low * width;
    for (int j = 0; j < size; ++j) {
        factor_[j * size + j] += multipliers[j] + lift;
        solution_[j] += (multipliers[j] + lift) / 2;
    }
    if (!kernels_.cholesky(factor_.data(), size)) return false;

    // The factorisation is exact for a matrix whose entries are off by `size` roundings of the largest.
    verdict_.bound = constant_ - penalty * low * low + 0x1p-50 * penalty * size * size * size;
    for (int j = 0; j < size; ++j) {
        solution_[j] /= factor_[j * size + j];
        for (int k = j + 1; k < size; ++k) solution_[k] -= factor_[j * size + k] * solution_[j];
        verdict_.bound += solution_[j] * solution_[j];
    }
    return true;
}

// Float has moved each term of each row's parabola by at most a share of the term's greatest magnitude.
double SemidefiniteBound::rounding_margin(const NodeView& node) const {
    // By Cauchy and Schwarz, Σ curvature · (Σ |cell|)² is at most the number of columns times the trace.
    double terms = 0;
    for (int j = 0; j < node.free; ++j) terms += node.free * quadratic_[j * (node.free + 2)];
    double steepest = 1;
    for (int i = 0; i < node.row_count; ++i)
        steepest = std::max<double>(steepest, std::abs(relaxation_.linear()[i]));
    return kLongestSum * 0x1p-24 * terms + 2 * steepest * instance_.margin(relaxation_.shift());
}

}  // namespace mssm
