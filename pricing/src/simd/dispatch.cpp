#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "simd/kernels.hpp"

namespace mssm {

extern const Kernels scalar_kernels, avx2_kernels, avx512_kernels, neon_kernels;

namespace {

// The fastest first.
std::vector<const Kernels*> supported() {
    std::vector<const Kernels*> tables;
#if defined(MSSM_X86_KERNELS)
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        tables.push_back(&avx512_kernels);
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) tables.push_back(&avx2_kernels);
#elif defined(MSSM_NEON_KERNELS)
    tables.push_back(&neon_kernels);
#endif
    tables.push_back(&scalar_kernels);
    return tables;
}

}  // namespace

const Kernels& kernels() {
    static const std::vector<const Kernels*> tables = supported();
    const char* forced = std::getenv("MSSM_MP_SIMD");
    if (!forced || !*forced) return *tables.front();
    std::string names;
    for (const Kernels* table : tables) {
        if (std::string(forced) == table->name) return *table;
        names += (names.empty() ? "" : ", ") + std::string(table->name);
    }
    throw std::invalid_argument("MSSM_MP_SIMD is '" + std::string(forced) +
                                "', which this machine cannot run. Unset it, or choose from: " + names + ".");
}

}  // namespace mssm
