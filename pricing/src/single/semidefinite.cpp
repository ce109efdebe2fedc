#include "single/semidefinite.hpp"

#include <cmath>

#include "knob.hpp"
#include "single/chord.hpp"

namespace mssm {

namespace {

const int kFewestSteps = KNOB(FEW, 3), kMostSteps = KNOB(MOST, 30);
// Stop once a step gains less than this share of the distance to the threshold.
const double kSettled = KNOB(SETTLED, 0.02);
// The vectors fold into few dimensions as they converge. A child may need the others back.
const float kNoise = KNOB(NOISE, 0.15);
const int kScore = KNOB(SCORE, 0);
const double kLift = KNOB(LIFT, 0.01);

template <class Vector>
float norm(const Vector& vector) {
    float squares = 1e-30f;
    for (float coordinate : vector) squares += coordinate * coordinate;
    return std::sqrt(squares);
}

template <class Vector>
Vector difference(Vector left, const Vector& right) {
    for (int l = 0; l < kRank; ++l) left[l] -= right[l];
    return left;
}

template <class Vector>
Vector scaled(Vector vector, float factor) {
    for (float& coordinate : vector) coordinate *= factor;
    return vector;
}

// The vector brought `reach` closer to zero.
template <class Vector>
Vector shrunk(const Vector& vector, float reach) {
    return scaled(vector, std::max(0.0f, 1 - reach / norm(vector)));
}

}  // namespace

SemidefiniteBound::SemidefiniteBound(const Instance& instance, Control& control, Random random)
    : instance_(instance),
      control_(control),
      random_(random),
      row_vectors_(instance.rows(), kRank),
      curvature_(instance.panel().length()),
      linear_(instance.panel().length()),
      verdict_(instance.columns()) {}

const Verdict& SemidefiniteBound::evaluate(const NodeView& node, Subproblem& part, double threshold,
                                           float shift) {
    start(part);
    shift_ = shift;
    shift_step_ = 0;
    double before = -kInfinity;
    for (int step = 1;; ++step) {
        fit_parabolas(node);
        move_vectors(node);
        ++g_steps;
        const double distance = std::max(std::abs(sums_.value - threshold), 0.01 * threshold);
        const bool settled = step >= kFewestSteps && std::abs(sums_.value - before) < kSettled * distance;
        if (settled || step == kMostSteps || !control_.running()) break;
        before = sums_.value;
        if (instance_.rows_limited()) move_shift();
    }
    certify(node, threshold);

    part.vectors.resize(static_cast<std::size_t>(instance_.columns()) * kRank);
    for (int j = 0; j < node.free; ++j) {
        std::copy(vectors_[j].begin(), vectors_[j].end(), part.vectors.begin() + part.free[j] * kRank);
        // Fixing a column turns its vector to the first axis, against a pull as strong as its multiplier.
        const double x = vectors_[j][0], d = multipliers_[j];
        verdict_.score[j] = kScore == 0   ? d * d * (1 - x * x)
                            : kScore == 1 ? d * (1 - x * x)
                            : kScore == 2 ? d * (1 - x * x) * (1.5 - x)
                            : kScore == 3 ? d * (1 - x * x) * (1.5 + x)
                            : kScore == 4 ? d
                                          : d * (1 - x);
    }
    return verdict_;
}

std::vector<int> SemidefiniteBound::rounded(const Subproblem& part) const {
    std::vector<int> columns = part.chosen;
    for (int j : part.free)
        if (part.vectors[j * kRank] > 0) columns.push_back(j);
    std::sort(columns.begin(), columns.end());
    return columns;
}

void SemidefiniteBound::start(const Subproblem& part) {
    const std::size_t free = part.free.size();
    vectors_.resize(free);
    factors_.resize(free);
    gradients_.resize(free);
    multipliers_.resize(free + 1);
    products_.resize(free * kRank);
    for (std::size_t j = 0; j < free; ++j) {
        for (int l = 0; l < kRank; ++l) {
            const float inherited = part.vectors.empty() ? 0.0f : part.vectors[part.free[j] * kRank + l];
            vectors_[j][l] = inherited + kNoise * static_cast<float>(random_.uniform() - 0.5);
        }
        vectors_[j] = scaled(vectors_[j], 1 / norm(vectors_[j]));
    }
    count_price_.fill(std::nanf(""));
}

// Sets the parabolas that are lowest at the present vectors, and the gradient in each vector.
void SemidefiniteBound::fit_parabolas(const NodeView& node) {
    // Whatever the vectors' total strays from the range of counts is taken evenly from them all.
    Vector total{};
    total[0] = static_cast<float>(node.free - node.count.low - node.count.high);
    for (const Vector& vector : vectors_)
        for (int l = 0; l < kRank; ++l) total[l] += vector[l];
    Vector stray = scaled(shrunk(total, static_cast<float>(node.count.high - node.count.low)),
                          1.0f / static_cast<float>(node.free));
    stray[0] -= 1;
    for (int j = 0; j < node.free; ++j) factors_[j] = scaled(difference(vectors_[j], stray), 0.5f);

    float* rows[kRank];
    for (int l = 0; l < kRank; ++l) rows[l] = row_vectors_[l];
    kernels_.combine(node.lines, node.free, factors_.front().data(), node.length(), rows);
    sums_ = kernels_.parabolas(node.rows, shift_, rows, curvature_.data(), linear_.data(), node.length());
    const double refund = shift_refund(shift_, instance_.limits().rows);
    sums_.value += refund;
    sums_.constant += refund;
    kernels_.products(node.lines, node.free, rows, kRank, node.length(), products_.data());
    for (int j = 0; j < node.free; ++j)
        for (int l = 0; l < kRank; ++l) gradients_[j][l] = static_cast<float>(products_[j * kRank + l]);
}

// Each vector turns to its gradient less a price on the count. Weiszfeld's iteration finds the price at which
// the vectors' total stays within the range.
void SemidefiniteBound::move_vectors(const NodeView& node) {
    const float width = static_cast<float>(node.count.high - node.count.low);
    const bool first = std::isnan(count_price_[0]);
    if (first) {
        count_price_ = {};
        for (const Vector& gradient : gradients_)
            count_price_ = difference(count_price_, scaled(gradient, -1.0f / static_cast<float>(node.free)));
    }
    static const int kW = KNOB(WEISZ, 3);
    for (int step = first ? 2 * kW : kW; step > 0; --step) {
        Vector pull{};
        pull[0] = static_cast<float>(node.free - node.count.low - node.count.high);
        float weights = 0;
        for (const Vector& gradient : gradients_) {
            const float weight = 1 / norm(difference(gradient, count_price_));
            weights += weight;
            for (int l = 0; l < kRank; ++l) pull[l] += weight * gradient[l];
        }
        count_price_ = scaled(shrunk(pull, width), 1 / weights);
    }
    for (int j = 0; j < node.free; ++j) {
        const Vector direction = difference(gradients_[j], count_price_);
        const float length = norm(direction);
        multipliers_[j] = length;
        vectors_[j] = scaled(direction, 1 / length);
    }
    multipliers_[node.free] = width * norm(count_price_);
}

// The slope counts the rows that the relaxation takes. Step towards the price at which the limits allow them.
void SemidefiniteBound::move_shift() {
    const Range limit = instance_.limits().rows;
    const double wanted = shift_ > 0 ? limit.high : shift_ < 0 ? limit.low : sums_.slope;
    const float direction = sums_.slope > wanted ? 1.0f : -1.0f;
    const float size = shift_step_ == 0 ? 0.2f * std::abs(shift_)
                                        : std::abs(shift_step_) * (direction * shift_step_ > 0 ? 1.0f : 0.5f);
    shift_step_ = direction * size;
    shift_ = shift_ * (shift_ + shift_step_) > 0 ? shift_ + shift_step_ : 0.0f;
}

// For x in {0, 1}, adding d·x(1 − x) changes nothing, and with d large enough the quadratic is concave.
void SemidefiniteBound::certify(const NodeView& node, double threshold) {
    const int size = node.free + 1;
    verdict_.bound = kInfinity;
    std::fill_n(verdict_.if_in.begin(), node.free, kInfinity);
    std::fill_n(verdict_.if_out.begin(), node.free, kInfinity);
    if (control_.stopped()) return;

    quadratic_.resize(static_cast<std::size_t>(size) * size);
    kernels_.gram(node.lines, node.free, curvature_.data(), node.length(), quadratic_.data(), size);
    const float* linear = linear_.data();
    kernels_.products(node.lines, node.free, &linear, 1, node.length(), products_.data());

    // The multipliers are right only at convergence, so they are lifted until the factorisation succeeds.
    // A lift costs at most a quarter of itself for each column: start from what the node can afford.
    const double mean = std::accumulate(multipliers_.begin(), multipliers_.end() - 1, 0.0) / node.free;
    double lift = std::max(kLift * mean, 2 * (threshold - sums_.value) / size);
    for (int tries = 0; !factorise(node, lift); ++tries) {
        ++g_fails;
        if (tries == 5) return;
        lift *= 3;
    }
    verdict_.bound += rounding_margin(node);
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
    const int free = node.free, size = free + 1;
    const double low = node.count.low, width = node.count.high - low;
    // Subtracting penalty·(Σx − low − width·w)² changes nothing either, and holds the maximiser to the count.
    const double penalty = 1e3 * (*std::max_element(multipliers_.begin(), multipliers_.end() - 1) + lift);
    factor_.resize(quadratic_.size());
    solution_.resize(size);
    for (int j = 0; j < free; ++j) {
        for (int k = j; k < free; ++k) factor_[j * size + k] = penalty - quadratic_[j * size + k];
        factor_[j * size + free] = -penalty * width;
        solution_[j] = products_[j] / 2 + penalty * low;
    }
    factor_.back() = penalty * width * width;
    solution_.back() = -penalty * low * width;
    for (int j = 0; j < size; ++j) {
        factor_[j * size + j] += multipliers_[j] + lift;
        solution_[j] += (multipliers_[j] + lift) / 2;
    }
    if (!kernels_.cholesky(factor_.data(), size)) return false;

    // The factorisation is exact for a matrix whose entries are off by `size` roundings of the largest.
    verdict_.bound = sums_.constant - penalty * low * low + 0x1p-50 * penalty * size * size * size;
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
    for (int i = 0; i < node.row_count; ++i) steepest = std::max<double>(steepest, std::abs(linear_[i]));
    const double linear = instance_.margin() + instance_.rounding() * std::abs(shift_) * node.row_count;
    return kLongestSum * 0x1p-24 * terms + 2 * steepest * linear;
}

}  // namespace mssm
