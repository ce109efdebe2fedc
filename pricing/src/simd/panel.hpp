// Float storage in the form that the kernels take.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

#include "simd/kernels.hpp"

namespace mssm {

template <class Item>
struct CacheAligned {
    using value_type = Item;
    static constexpr std::align_val_t kAlignment{64};

    CacheAligned() = default;
    template <class Other>
    CacheAligned(const CacheAligned<Other>&) {}
    Item* allocate(std::size_t count) {
        return static_cast<Item*>(::operator new(count * sizeof(Item), kAlignment));
    }
    void deallocate(Item* items, std::size_t) { ::operator delete(items, kAlignment); }
    bool operator==(const CacheAligned&) const = default;
};

using Floats = std::vector<float, CacheAligned<float>>;
using Doubles = std::vector<double, CacheAligned<double>>;

inline int padded(int rows) {
    return (rows + kPadding - 1) / kPadding * kPadding;
}

// A matrix stored by columns, each padded to `length`.
class Panel {
  public:
    Panel() = default;
    Panel(int rows, int columns) { reshape(rows, columns); }

    // Reuses the existing memory, whose contents are then arbitrary. New memory is zero.
    void reshape(int rows, int columns) {
        rows_ = rows;
        columns_ = columns;
        // An odd number of cache lines, so that the columns do not compete for the same few cache sets.
        stride_ = static_cast<std::size_t>(length() | kPadding);
        if (cells_.size() < stride_ * columns) cells_.resize(stride_ * columns);
    }

    int rows() const { return rows_; }
    int length() const { return padded(rows_); }
    int columns() const { return columns_; }
    float* operator[](int column) { return cells_.data() + stride_ * column; }
    const float* operator[](int column) const { return cells_.data() + stride_ * column; }

    std::vector<const float*> lines() const {
        std::vector<const float*> all;
        for (int column = 0; column < columns_; ++column) all.push_back((*this)[column]);
        return all;
    }

  private:
    int rows_ = 0;
    int columns_ = 0;
    std::size_t stride_ = 0;
    Floats cells_;
};

}  // namespace mssm
