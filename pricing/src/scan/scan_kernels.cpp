// Compiled once for each instruction set, with MSSM_TABLE set by the build. See simd/pack.hpp for why it uses
// no template of the standard library.
#include "scan/scan_kernels.hpp"

namespace mssm::scan::MSSM_TABLE {

namespace {

using Byte = std::int8_t;
using Short = std::int16_t;

// GCC does not vectorise this loop once it is inlined into the loop over the lines.
[[gnu::noinline]] void add_four(const Byte* a, const Byte* b, const Byte* c, const Byte* d, int length,
                                Short* __restrict sums) {
    for (int i = 0; i < length; ++i) sums[i] = static_cast<Short>(sums[i] + a[i] + b[i] + c[i] + d[i]);
}

}  // namespace

void add_lines(const Byte* const* lines, int count, int length, int sign, std::int32_t* sums) {
    // Sums of 16 bits are twice as quick, and hold this many bytes. A chunk of them stays in the cache.
    constexpr int kBatch = 256, kChunk = 4096;
    static constexpr Byte kZeros[kChunk] = {};
    Short partial[kChunk];
    for (int first = 0; first < length; first += kChunk) {
        const int width = length - first < kChunk ? length - first : kChunk;
        const auto part = [&](int line) { return line < count ? lines[line] + first : kZeros; };
        for (int batch = 0; batch < count; batch += kBatch) {
            for (int i = 0; i < width; ++i) partial[i] = 0;
            for (int line = batch; line < count && line < batch + kBatch; line += 4)
                add_four(part(line), part(line + 1), part(line + 2), part(line + 3), width, partial);
            for (int i = 0; i < width; ++i) sums[first + i] += sign * partial[i];
        }
    }
}

}  // namespace mssm::scan::MSSM_TABLE
