// Powers and logarithms for steering, good to about ten digits. Each system's library rounds its
// own in another way, which would change the rings. These use only IEEE 754's exact operations.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <numbers>

namespace cyclepack::portable {

inline double exp2(double x) {
    if (!(x > -1022)) return 0;
    if (x > 1023) return std::numeric_limits<double>::infinity();
    const int biased = int(x + 1023.5);
    const double r = (x - (biased - 1023)) * std::numbers::ln2, r2 = r * r, r4 = r2 * r2;
    // Taylor's series for |r| < 0.35, in halves that the processor can work on at once.
    const double low = (1 + r) + r2 * (1. / 2 + r * (1. / 6));
    const double high = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
    return (low + r4 * (high + r4 * (1. / 40320))) * std::bit_cast<double>(uint64_t(biased) << 52);
}

inline double log2(double x) {
    if (!(x >= std::numeric_limits<double>::min())) return -std::numeric_limits<double>::infinity();
    if (x > std::numeric_limits<double>::max()) return x;
    // x = m 2^exponent, with m between the square roots of 1/2 and of 2.
    const int64_t bits = std::bit_cast<int64_t>(x);
    const int64_t exponent = (bits - std::bit_cast<int64_t>(std::numbers::sqrt2 / 2)) >> 52;
    const double m = std::bit_cast<double>(bits - (exponent << 52));
    // log m = 2 artanh s.
    const double s = (m - 1) / (m + 1), s2 = s * s, s4 = s2 * s2;
    const double series =
        (1 + s2 * (1. / 3)) + s4 * ((1. / 5 + s2 * (1. / 7)) + s4 * (1. / 9 + s2 * (1. / 11)));
    return double(exponent) + 2 * std::numbers::log2e * s * series;
}

inline double exp(double x) { return exp2(x * std::numbers::log2e); }

inline double log(double x) { return log2(x) * std::numbers::ln2; }

// For a base from 0.
inline double pow(double base, double power) { return power == 0 ? 1 : exp2(power * log2(base)); }

}  // namespace cyclepack::portable
