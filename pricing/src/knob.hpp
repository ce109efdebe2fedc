#pragma once
#include <cstdint>
#include <cstdlib>
inline double knob(const char* n, double d) {
    const char* v = std::getenv(n);
    return v ? std::atof(v) : d;
}
#define KNOB(n, d) knob(#n, d)
inline std::uint64_t g_steps, g_fails, g_sdp;
inline double g_work;
