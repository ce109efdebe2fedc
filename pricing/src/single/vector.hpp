// A column's point in the semidefinite relaxation.
#pragma once

#include <array>
#include <cmath>

#include "simd/kernels.hpp"

namespace mssm {

struct Vector : std::array<float, kRank> {
    // A vector along the first axis.
    explicit Vector(float first = 0) : std::array<float, kRank>{first} {}

    Vector& operator+=(const Vector& other) {
        for (int l = 0; l < kRank; ++l) (*this)[l] += other[l];
        return *this;
    }
    friend Vector operator*(float factor, Vector vector) {
        for (float& coordinate : vector) coordinate *= factor;
        return vector;
    }
    friend Vector operator+(Vector left, const Vector& right) { return left += right; }
    friend Vector operator-(Vector left, const Vector& right) { return left += -1 * right; }

    // Never exactly 0, so it is safe to divide by it.
    float norm() const {
        float squares = 1e-30f;
        for (float coordinate : *this) squares += coordinate * coordinate;
        return std::sqrt(squares);
    }
    Vector unit() const { return 1 / norm() * *this; }
    // The vector shortened by `amount`, or zero if it is shorter than that.
    Vector shrunk(float amount) const { return norm() > amount ? (1 - amount / norm()) * *this : Vector(); }
};

}  // namespace mssm
