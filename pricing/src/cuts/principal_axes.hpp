// Rough eigenvalue methods for a small Gram matrix. They only precondition steps, so no proof relies on them.
#pragma once

#include "simd/panel.hpp"

namespace mssm {

// Returns the eigenvectors as rows, the largest eigenvalue first. It takes a few sweeps of Jacobi's method,
// which is quick when the matrix is already nearly diagonal.
Floats eigenvectors(Floats matrix, int size);

// The largest eigenvalue of the matrix scaled to a diagonal of 1, by the power method. It is the factor by
// which the diagonal alone understates the matrix.
float coupling(const Floats& gram, int size);

}  // namespace mssm
