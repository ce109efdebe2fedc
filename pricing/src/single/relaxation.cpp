#include "single/relaxation.hpp"

#include "single/chord.hpp"

namespace mssm {

namespace {

constexpr int kFewestSteps = 8, kMostSteps = 30;
// Stop once a step gains less than this share of the distance to the threshold.
constexpr double kSettled = 0.1;
// Or sooner, where the estimate lies this far under the threshold.
constexpr double kClearlyUnder = 0.97;
// The vectors fold into few dimensions as they converge. A child may need the others back.
constexpr float kNoise = 0.5f;
// How much of a vector stays as it turns, and how fast the cuts' prices move. Faster ones make them swing.
constexpr float kInertia = 0.15f;
constexpr double kPairStep = 0.5;
constexpr int kWeiszfeldSteps = 3;

float width_of(const NodeView& node) {
    return static_cast<float>(node.count.high - node.count.low);
}

// The vectors' total, with this added, is within the width of zero exactly where the count is in its range.
Vector count_offset(const NodeView& node) {
    return Vector(static_cast<float>(node.free - node.count.low - node.count.high));
}

}  // namespace

Relaxation::Relaxation(const Instance& instance, Control& control, Random random)
    : instance_(instance),
      control_(control),
      random_(random),
      cuts_(instance.columns()),
      row_vectors_(instance.rows(), kRank),
      curvature_(instance.panel().length()),
      linear_(instance.panel().length()) {}

void Relaxation::solve(const NodeView& node, Subproblem& part, double threshold, float shift) {
    start(part);
    shift_ = shift;
    shift_step_ = 0;
    double before = -kInfinity;
    for (int step = 1;; ++step) {
        fit_parabolas(node);
        sums_.value +=
            cuts_.pull(points_, step > 1 ? kPairStep * mean_multiplier() / node.free : 0, gradients_);
        move_vectors(node, step == 1);
        const double distance = std::max(std::abs(value() - threshold), 0.01 * threshold);
        const bool settled = step >= kFewestSteps && std::abs(value() - before) < kSettled * distance;
        const bool closes = step >= 3 && value() < kClearlyUnder * threshold;
        if (settled || closes || step == kMostSteps || !control_.running()) break;
        before = value();
        if (instance_.rows_limited()) move_shift();
    }
    part.hints.vectors.resize(instance_.columns());
    for (int j = 0; j < node.free; ++j) part.hints.vectors[part.free[j]] = vectors_[j];
    cuts_.save(part);
}

double Relaxation::mean_multiplier() const {
    return std::accumulate(multipliers_.begin(), multipliers_.end() - 1, 0.0) / size_of(vectors_);
}

void Relaxation::start(const Subproblem& part) {
    const std::size_t free = part.free.size();
    for (std::vector<Vector>* own : {&vectors_, &points_, &gradients_}) own->resize(free);
    multipliers_.resize(free + 1);
    products_.resize(free * kRank);
    for (std::size_t j = 0; j < free; ++j) {
        Vector vector = part.hints.vectors.empty() ? Vector() : part.hints.vectors[part.free[j]];
        for (float& coordinate : vector) coordinate += kNoise * static_cast<float>(random_.uniform() - 0.5);
        vectors_[j] = vector.unit();
    }
    cuts_.start(part);
}

// Sets the parabolas that are lowest at the present vectors, and the gradient in each vector.
void Relaxation::fit_parabolas(const NodeView& node) {
    // Whatever the vectors' total strays from the range of counts is taken evenly from them all.
    const Vector total = std::accumulate(vectors_.begin(), vectors_.end(), count_offset(node));
    const Vector offset = Vector(1) - 1 / static_cast<float>(node.free) * total.shrunk(width_of(node));
    for (int j = 0; j < node.free; ++j) points_[j] = 0.5f * (vectors_[j] + offset);

    float* rows[kRank];
    for (int l = 0; l < kRank; ++l) rows[l] = row_vectors_[l];
    static_assert(sizeof(Vector) == kRank * sizeof(float));
    kernels_.combine(node.lines, node.free, reinterpret_cast<const float*>(points_.data()), node.length(),
                     rows);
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
void Relaxation::move_vectors(const NodeView& node, bool first) {
    if (first)
        count_price_ = 1 / static_cast<float>(node.free) *
                       std::accumulate(gradients_.begin(), gradients_.end(), Vector());
    for (int step = 0; step < (first ? 2 : 1) * kWeiszfeldSteps; ++step) {
        Vector pull = count_offset(node);
        float weights = 0;
        for (const Vector& gradient : gradients_) {
            const float weight = 1 / (gradient - count_price_).norm();
            weights += weight;
            pull += weight * gradient;
        }
        count_price_ = 1 / weights * pull.shrunk(width_of(node));
    }
    for (int j = 0; j < node.free; ++j) {
        const Vector direction = gradients_[j] - count_price_;
        multipliers_[j] = direction.norm();
        vectors_[j] = (direction.unit() + kInertia * vectors_[j]).unit();
    }
    multipliers_.back() = width_of(node) * count_price_.norm();
}

// The slope counts the rows that the relaxation takes. Step towards the price at which the limits allow them,
// and halve the step on each turn.
void Relaxation::move_shift() {
    const Range limit = instance_.limits().rows;
    const float direction = sums_.slope > (shift_ > 0 ? limit.high : limit.low) ? 1.0f : -1.0f;
    if (shift_step_ == 0)
        shift_step_ = 0.2f * direction * std::abs(shift_);
    else if (direction * shift_step_ < 0)
        shift_step_ /= -2;
    shift_ = shift_ * (shift_ + shift_step_) > 0 ? shift_ + shift_step_ : 0.0f;
}

}  // namespace mssm
