// SplitMix64: the same stream on every platform, which <random>'s distributions do not give.
#pragma once

#include <stddef.h>

#include <cstdint>

namespace cyclepack {

inline uint64_t scramble(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9ULL;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebULL;
    return x ^ (x >> 31);
}

class Random {
public:
    explicit Random(uint64_t seed) : state_(scramble(seed)) {}

    uint64_t next() { return scramble(state_ += 0x9e3779b97f4a7c15ULL); }
    uint32_t below(size_t limit) { return uint32_t(((next() >> 32) * limit) >> 32); }
    double unit() { return double(next() >> 11) * 0x1.0p-53; }

private:
    uint64_t state_;
};

}  // namespace cyclepack
