#include "cuts/principal_axes.hpp"

#include "common/weights.hpp"

namespace mssm {

namespace {
constexpr int kSweeps = 2, kPowerSteps = 6;
// Two coordinates whose squared correlation is below this are left as they are.
constexpr float kNegligible = 0.002f;
}  // namespace

Floats eigenvectors(Floats matrix, int size) {
    Floats vectors(matrix.size());
    for (int p = 0; p < size; ++p) vectors[p * size + p] = 1;
    for (int sweep = 0; sweep < kSweeps; ++sweep)
        for (int p = 0; p < size; ++p)
            for (int q = p + 1; q < size; ++q) {
                const float pp = matrix[p * size + p], qq = matrix[q * size + q], pq = matrix[p * size + q];
                if (!(pq * pq > kNegligible * pp * qq + 1e-20f)) continue;
                const float ratio = (qq - pp) / (2 * pq),
                            tangent =
                                std::copysign(1.0f, ratio) / (std::abs(ratio) + std::sqrt(ratio * ratio + 1)),
                            cosine = 1 / std::sqrt(tangent * tangent + 1), sine = tangent * cosine;
                for (float* rows : {matrix.data(), vectors.data()}) {
#pragma omp simd
                    for (int k = 0; k < size; ++k) {
                        const float first = rows[p * size + k], second = rows[q * size + k];
                        rows[p * size + k] = cosine * first - sine * second;
                        rows[q * size + k] = sine * first + cosine * second;
                    }
                }
                matrix[p * size + p] = pp - tangent * pq;
                matrix[q * size + q] = qq + tangent * pq;
                matrix[p * size + q] = matrix[q * size + p] = 0;
                for (int k = 0; k < size; ++k) {
                    matrix[k * size + p] = matrix[p * size + k];
                    matrix[k * size + q] = matrix[q * size + k];
                }
            }
    std::vector<double> values(size);
    for (int p = 0; p < size; ++p) values[p] = matrix[p * size + p];
    Floats sorted;
    for (int p : decreasing_order(values))
        sorted.insert(sorted.end(), vectors.begin() + p * size, vectors.begin() + (p + 1) * size);
    return sorted;
}

float coupling(const Floats& gram, int size) {
    std::vector<float> vector(size), image(size);
    for (int p = 0; p < size; ++p) vector[p] = 1 / std::sqrt(gram[p * size + p] * static_cast<float>(size));
    float norm = 0;
    for (int round = 0; round < kPowerSteps; ++round) {
        std::fill(image.begin(), image.end(), 0.0f);
        for (int p = 0; p < size; ++p)
            for (int q = 0; q < size; ++q) image[q] += gram[p * size + q] * vector[p];
        float squares = 1e-30f;
        for (int p = 0; p < size; ++p) squares += image[p] * image[p] / gram[p * size + p];
        norm = std::sqrt(squares);
        for (int p = 0; p < size; ++p) vector[p] = image[p] / (gram[p * size + p] * norm);
    }
    return norm;
}

}  // namespace mssm
