#include "single/pair_cuts.hpp"
#include "knob.hpp"

namespace mssm {

namespace {
// Prices fade by this factor at each step, which keeps them from overshooting.
const float kKept = KNOB(KEEP, 0.9);
// A literal changes, and loses its prices, only once the vector leans this far the other way.
const float kLean = KNOB(LEAN, 0.3);
// A short vector would take a huge step without this.
const float kShortest = KNOB(EPS, 0.05);
}  // namespace

void PairCuts::start(const Subproblem& part, const std::vector<Vector>& vectors) {
    const int free = size_of(part.free);
    prices_.reshape(free, free);
    literals_.reshape(free, kRank + 1);
    for (int l = 0; l <= kRank; ++l) std::fill_n(literals_[l], padded(free), 0.0f);
    negated_.resize(free);
    std::fill(places_.begin(), places_.end(), -1);
    for (int j = 0; j < free; ++j) {
        std::fill_n(prices_[j], padded(free), 0.0f);
        const bool before = !part.hints.negated.empty() && part.hints.negated[part.free[j]];
        negated_[j] = vectors[j][0] > (before ? -kLean : kLean);
        if (negated_[j] == before) places_[part.free[j]] = j;
    }
    for (const PairPrice& pair : part.hints.pairs)
        if (const int j = places_[pair.first], k = places_[pair.second]; j >= 0 && k >= 0)
            prices_[j][k] = prices_[k][j] = pair.price;
}

double PairCuts::pull(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients) {
    const int free = size_of(points);
    const auto literal = [&](int j) { return negated_[j] ? Vector{1} - points[j] : points[j]; };
    float* reach = literals_[kRank];
    const float* lines[kRank];
    for (int l = 0; l < kRank; ++l) lines[l] = literals_[l];
    for (int j = 0; j < free; ++j) {
        const Vector own = literal(j);
        for (int l = 0; l < kRank; ++l) literals_[l][j] = own[l];
        reach[j] = 1 / (own.norm() + kShortest);
    }
    double value = 0;
    for (int j = 0; j < free; ++j) {
        const Vector own = literal(j);
        double sums[kRank] = {};
        kernels_.price_pairs(prices_[j], own.data(), lines, reach, static_cast<float>(step) * reach[j],
                             step > 0 ? kKept : 1, padded(free), sums);
        for (int l = 0; l < kRank; ++l) {
            gradients[j][l] += static_cast<float>(negated_[j] ? -2 * sums[l] : 2 * sums[l]);
            value += sums[l] * own[l];
        }
    }
    return value;
}

// A literal is a + s·x, with a = 1 and s = −1 where it is negated. Each pair counts twice, as in the
// triangle.
double PairCuts::add_to(double* quadratic, int stride, double* linear) const {
    double constant = 0;
    for (int j = 0; j < size_of(negated_); ++j)
        for (int k = j + 1; k < size_of(negated_); ++k) {
            const double price = prices_[j][k], a = negated_[j], b = negated_[k], s = 1 - 2 * a,
                         t = 1 - 2 * b;
            quadratic[j * stride + k] += price * s * t;
            linear[j] += 2 * price * s * b;
            linear[k] += 2 * price * t * a;
            constant += 2 * price * a * b;
        }
    return constant;
}

void PairCuts::save(Subproblem& part) const {
    part.hints.negated.resize(places_.size());
    part.hints.pairs.clear();
    for (int j = 0; j < size_of(negated_); ++j) {
        part.hints.negated[part.free[j]] = negated_[j];
        for (int k = j + 1; k < size_of(negated_); ++k)
            if (prices_[j][k] > 0)
                part.hints.pairs.push_back({static_cast<std::uint16_t>(part.free[j]),
                                            static_cast<std::uint16_t>(part.free[k]), prices_[j][k]});
    }
}

}  // namespace mssm
