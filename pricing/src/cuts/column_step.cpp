#include "cuts/column_step.hpp"

namespace mssm {

namespace {

constexpr int kMinRounds = 3, kMaxRounds = 30, kSlackNewtonSteps = 8;
// The rounds end when the count's equation holds to this many columns.
constexpr float kCountTolerance = 0.01f;

// One vector's problem: maximise target · w - ½ Σ curvature_l w_l², for |w| <= ½.
struct BallProblem {
    explicit BallProblem(int rank) : target(rank), curvature(rank), inverse(rank) {}

    // Sets the vector from the ball's multiplier, and then improves that by a step of Newton's method.
    // move_rows in simd/cells.hpp does the same for a pack of rows, and explains the step.
    void step(float& multiplier, float* vector) {
        const int rank = size_of(target);
        const float now = multiplier, *targets = target.data(), *curvatures = curvature.data();
        float *inverses = inverse.data(), squares = 1e-20f, change = 0;
        inverses[0] = 1 / (curvatures[0] + now);
#pragma omp simd reduction(+ : squares, change)
        for (int l = 1; l < rank; ++l) {
            inverses[l] = 1 / (curvatures[l] + now);
            vector[l] = targets[l] * inverses[l];
            squares += vector[l] * vector[l];
            change += vector[l] * vector[l] * inverses[l];
        }
        const float along = targets[0] * inverses[0], room = 0.25f - along * along;
        const float ratio = std::clamp(room / squares, 0.05f, 4.0f),
                    slope = 2 * along * along * inverses[0] + change * (ratio + std::sqrt(ratio)) + 1e-20f;
        multiplier = std::max(now + (squares - room) / slope, 0.1f * now + 1e-9f);
        const float shrink = std::sqrt(std::clamp(room / squares, 0.0f, 1.0f));
        for (int l = 1; l < rank; ++l) vector[l] *= shrink;
        vector[0] = std::clamp(along + 0.5f, 0.0f, 1.0f);
    }

    std::vector<float> target, curvature, inverse;
};

}  // namespace

// The count ties the columns together, so its multiplier and those of the balls are improved in turn.
void move_columns(const CellProblem& problem, const Floats& targets, const std::vector<float>& penalties,
                  const std::vector<float>& curvature, CellIterate& iterate) {
    const int rank = iterate.rank, slack = problem.column_count() - problem.count_limited();
    std::vector<float>& price = iterate.count_price;
    BallProblem ball(rank);
    // The excess in the count's equation, and how fast it falls when the price rises.
    std::vector<float> excess(rank), response(rank);
    for (int round = 1; round <= kMaxRounds; ++round) {
        std::fill(excess.begin(), excess.end(), 0.0f);
        std::fill(response.begin(), response.end(), 1e-20f);
        excess[0] = -static_cast<float>(problem.count.low);
        for (int j = 0; j < slack; ++j) {
            float* vector = iterate.column_vector(j);
            const float penalty = penalties[j];
            for (int l = 0; l < rank; ++l) ball.target[l] = targets[j * rank + l] - price[l];
            for (int l = 0; l < rank; ++l) ball.curvature[l] = penalty * curvature[l];
            ball.step(iterate.column_multipliers[j], vector);
            for (int l = 0; l < rank; ++l) excess[l] += vector[l];
            for (int l = 0; l < rank; ++l) response[l] += ball.inverse[l];
        }
        float squares = 0;
        if (problem.count_limited()) {
            // The slack can outweigh all the columns, so it moves together with the price that it causes.
            const auto factor = static_cast<float>(problem.count_factor(slack));
            float* vector = iterate.column_vector(slack);
            for (int l = 0; l < rank; ++l) {
                const float at_centre = excess[l] + (l == 0 ? factor / 2 : 0);
                ball.target[l] = targets[slack * rank + l] - factor * (price[l] + at_centre / response[l]);
                ball.curvature[l] = penalties[slack] * curvature[l] + factor * factor / response[l];
            }
            for (int step = 0; step < kSlackNewtonSteps; ++step)
                ball.step(iterate.column_multipliers[slack], vector);
            for (int l = 0; l < rank; ++l) {
                const float left = excess[l] + factor * vector[l];
                price[l] += left / response[l];
                squares += left * left;
            }
        }
        if (round >= kMinRounds && squares < kCountTolerance * kCountTolerance) return;
    }
}

}  // namespace mssm
