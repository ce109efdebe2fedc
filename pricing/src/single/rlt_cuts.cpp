#include "single/rlt_cuts.hpp"

namespace mssm {

namespace {
// The multipliers decay by this factor at each step, which keeps them from overshooting.
constexpr float kDecay = 0.97f;
// Added to each vector's norm, because a short vector would otherwise get a huge step.
constexpr float kNormOffset = 0.05f;
}  // namespace

void RltCuts::start(const Subproblem& subproblem) {
    const int free = size_of(subproblem.free);
    prices_.reshape(free, free);
    coordinates_.reshape(free, kRank + 1);
    for (int l = 0; l <= kRank; ++l) std::fill_n(coordinates_[l], padded(free), 0.0f);
    std::fill(places_.begin(), places_.end(), -1);
    for (int j = 0; j < free; ++j) {
        std::fill_n(prices_[j], padded(free), 0.0f);
        places_[subproblem.free[j]] = j;
    }
    for (const RltMultiplier& pair : subproblem.warm_start.pairs)
        if (const int j = places_[pair.first], k = places_[pair.second]; j >= 0 && k >= 0)
            prices_[j][k] = prices_[k][j] = pair.price;
}

double RltCuts::update(const std::vector<Vector>& points, double step, std::vector<Vector>& gradients) {
    const int free = size_of(points);
    float* inverse_norms = coordinates_[kRank];
    const float* lines[kRank];
    for (int l = 0; l < kRank; ++l) lines[l] = coordinates_[l];
    for (int j = 0; j < free; ++j) {
        for (int l = 0; l < kRank; ++l) coordinates_[l][j] = points[j][l];
        inverse_norms[j] = 1 / (points[j].norm() + kNormOffset);
    }
    double value = 0;
    for (int j = 0; j < free; ++j) {
        double sums[kRank] = {};
        kernels_.update_rlt_multipliers(prices_[j], points[j].data(), lines, inverse_norms,
                                        static_cast<float>(step) * inverse_norms[j], step > 0 ? kDecay : 1,
                                        padded(free), sums);
        for (int l = 0; l < kRank; ++l) {
            gradients[j][l] += static_cast<float>(2 * sums[l]);
            value += sums[l] * points[j][l];
        }
    }
    return value;
}

void RltCuts::add_to(double* quadratic, int stride) const {
    for (int j = 0; j < prices_.columns(); ++j)
        for (int k = j + 1; k < prices_.columns(); ++k) quadratic[j * stride + k] += prices_[j][k];
}

void RltCuts::save(Subproblem& subproblem) const {
    const auto column = [&](int place) { return static_cast<std::uint16_t>(subproblem.free[place]); };
    subproblem.warm_start.pairs.clear();
    for (int j = 0; j < prices_.columns(); ++j)
        for (int k = j + 1; k < prices_.columns(); ++k)
            if (prices_[j][k] > 0)
                subproblem.warm_start.pairs.push_back({column(j), column(k), prices_[j][k]});
}

}  // namespace mssm
