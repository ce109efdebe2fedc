// Random numbers. The standard library's distributions differ between platforms, so with them the same seed
// would give different results.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace mssm {

// The finaliser of SplitMix64: every bit of the result depends on every bit of the argument.
inline std::uint64_t mix_bits(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

class Random {
  public:
    explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
        : state_(mix_bits(mix_bits(seed) + stream)) {}

    std::uint64_t next() { return mix_bits(state_ += 0x9e3779b97f4a7c15); }
    int below(int count) { return static_cast<int>(next() % static_cast<std::uint64_t>(count)); }
    double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
    bool chance(double probability) { return uniform() < probability; }

    template <class Item>
    void shuffle(std::vector<Item>& items) {
        for (int left = static_cast<int>(items.size()); left > 1; --left)
            std::swap(items[left - 1], items[below(left)]);
    }

  private:
    std::uint64_t state_;
};

}  // namespace mssm
