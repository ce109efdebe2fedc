#include "single/pair_cuts.hpp"

namespace mssm {

namespace {
// Prices fade by this factor at each step, which keeps them from overshooting.
constexpr float kKept = 0.97f;
// A short vector would take a huge step without this.
constexpr float kShortest = 0.05f;
}  // namespace

void PairCuts::start(const Subproblem& part) {
    const int free = size_of(part.free);
    prices_.reshape(free, free);
    coordinates_.reshape(free, kRank + 1);
    for (int l = 0; l <= kRank; ++l) std::fill_n(coordinates_[l], padded(free), 0.0f);
    std::fill(places_.begin(), places_.end(), -1);
    for (int j = 0; j < free; ++j) {
        std::fill_n(prices_[j], padded(free), 0.0f);
        places_[part.free[j]] = j;
    }
    for (const PairPrice& pair : part.hints.pairs)
        if (const int j = places_[pair.first], k = places_[pair.second]; j >= 0 && k >= 0)
            prices_[j][k] = prices_[k][j] = pair.price;
}

double PairCuts::pull(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients) {
    const int free = size_of(points);
    float* reach = coordinates_[kRank];
    const float* lines[kRank];
    for (int l = 0; l < kRank; ++l) lines[l] = coordinates_[l];
    for (int j = 0; j < free; ++j) {
        for (int l = 0; l < kRank; ++l) coordinates_[l][j] = points[j][l];
        reach[j] = 1 / (points[j].norm() + kShortest);
    }
    double value = 0;
    for (int j = 0; j < free; ++j) {
        double sums[kRank] = {};
        kernels_.price_pairs(prices_[j], points[j].data(), lines, reach, static_cast<float>(step) * reach[j],
                             step > 0 ? kKept : 1, padded(free), sums);
        for (int l = 0; l < kRank; ++l) {
            gradients[j][l] += static_cast<float>(2 * sums[l]);
            value += sums[l] * points[j][l];
        }
    }
    return value;
}

void PairCuts::add_to(double* quadratic, int stride) const {
    for (int j = 0; j < prices_.columns(); ++j)
        for (int k = j + 1; k < prices_.columns(); ++k) quadratic[j * stride + k] += prices_[j][k];
}

void PairCuts::save(Subproblem& part) const {
    const auto column = [&](int place) { return static_cast<std::uint16_t>(part.free[place]); };
    part.hints.pairs.clear();
    for (int j = 0; j < prices_.columns(); ++j)
        for (int k = j + 1; k < prices_.columns(); ++k)
            if (prices_[j][k] > 0) part.hints.pairs.push_back({column(j), column(k), prices_[j][k]});
}

}  // namespace mssm
