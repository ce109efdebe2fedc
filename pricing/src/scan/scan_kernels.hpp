// The one loop of the scan that gains from wider instructions.
#pragma once

#include <cstdint>

namespace mssm::scan {

// Adds `sign` times each of `count` lines to `sums`. The lines and the sums have `length` entries.
using AddLines = void(const std::int8_t* const* lines, int count, int length, int sign, std::int32_t* sums);

// Each is defined only where the build has that instruction set.
namespace scalar_kernels {
AddLines add_lines;
}
namespace avx2_kernels {
AddLines add_lines;
}
namespace avx512_kernels {
AddLines add_lines;
}
namespace neon_kernels {
AddLines add_lines;
}

}  // namespace mssm::scan
