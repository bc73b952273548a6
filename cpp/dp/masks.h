// Bit sets of one word or two.
#pragma once

#include <bit>
#include <cstdint>

namespace cyclepack {

struct WideMask {
    uint64_t low = 0, high = 0;

    WideMask operator&(WideMask other) const { return {low & other.low, high & other.high}; }
    WideMask operator|(WideMask other) const { return {low | other.low, high | other.high}; }
    WideMask operator~() const { return {~low, ~high}; }
    explicit operator bool() const { return low | high; }
    auto operator<=>(const WideMask&) const = default;
};

// Without a flag for the processor, std::popcount is a call into the runtime library.
inline int count_bits(uint64_t x) {
    x -= (x >> 1) & 0x5555555555555555ULL;
    x = (x & 0x3333333333333333ULL) + ((x >> 2) & 0x3333333333333333ULL);
    return int((((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0fULL) * 0x0101010101010101ULL) >> 56);
}
inline int count_bits(WideMask x) { return count_bits(x.low) + count_bits(x.high); }

inline uint64_t lowest_bit(uint64_t x) { return x & (~x + 1); }
inline WideMask lowest_bit(WideMask x) {
    return x.low ? WideMask{lowest_bit(x.low), 0} : WideMask{0, lowest_bit(x.high)};
}

// The high bits are the well-mixed ones.
inline uint64_t hash(uint64_t x) { return (x ^ x >> 29) * 0x9e3779b97f4a7c15ULL; }
inline uint64_t hash(WideMask x) { return hash(hash(x.low) + x.high); }

inline uint64_t bit(int slot) { return uint64_t(1) << slot; }

template <class Visit>
void for_each_slot(uint64_t slots, Visit visit) {
    for (; slots; slots &= slots - 1) visit(std::countr_zero(slots));
}

}  // namespace cyclepack
