// Planar distances decided exactly, on the decimals as written.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "geometry/natural.h"

namespace cyclepack::geometry {

// A near miss is no edge, but lies beyond the reach by under a relative 1e-9.
enum class Verdict { joined, near_miss, apart };

// A point's x, y and size as text, by position. Unset: each double is its shortest decimal.
using Written = std::function<std::vector<std::string>(int32_t)>;

// Points are joined when distance^2 <= numerator / denominator * (their sizes' sum, or 1)^2.
// The arrays must outlive this object. The points that were last needed are kept parsed.
class Decimals {
public:
    Decimals(std::span<const double> points, std::span<const double> sizes, Written written,
             bool square, std::string_view numerator, std::string_view denominator);

    Verdict judge(int32_t p, int32_t q);

    // For two points whose doubles are equal: whether their decimals are equal too.
    bool alike(int32_t p, int32_t q);

    bool has_text() const { return static_cast<bool>(written_); }

private:
    // The digits are limbs_[first, first + count), and end in no zero.
    struct Decimal {
        uint32_t first = 0;
        int16_t exponent = 0;
        uint8_t count = 0;
        bool negative = false;
    };
    using Point = std::array<Decimal, 3>;

    std::pair<Point, Point> points(int32_t p, int32_t q);
    Point point(int32_t position);
    Decimal parse(std::string_view text);
    std::span<const uint32_t> digits(Decimal number) const;
    void load(Natural& target, Decimal number, int exponent) const;
    void load_gap(Natural& target, Decimal a, Decimal b, int exponent);

    std::span<const double> points_, sizes_;
    Written written_;
    bool square_;
    Natural numerator_, denominator_;
    std::vector<std::pair<int32_t, Point>> parsed_;  // by a hash of the position
    std::vector<uint32_t> limbs_;
    Natural dx_, dy_, reach_, left_, right_, scratch_;
};

}  // namespace cyclepack::geometry
