#include "geometry/decimals.h"

#include <bit>
#include <charconv>
#include <cstdlib>
#include <stdexcept>

#include "engine/random.h"

namespace cyclepack::geometry {
namespace {

constexpr size_t longest_number = 1000;
constexpr size_t most_parsed = 1 << 13, most_limbs = 1 << 18;
constexpr uint32_t billion = 1000000000;

void assign_digits(Natural& target, std::string_view text) {
    target.assign({});
    uint32_t factor = 1, group = 0;
    for (const char c : text) {
        if (c < '0' || c > '9') continue;
        factor *= 10;
        group = group * 10 + static_cast<uint32_t>(c - '0');
        if (factor == billion) {
            target.scale(factor, group);
            factor = 1, group = 0;
        }
    }
    target.scale(factor, group);
}

}  // namespace

Decimals::Decimals(std::span<const double> points, std::span<const double> sizes, Written written,
                   bool square, std::string_view numerator, std::string_view denominator)
    : points_(points), sizes_(sizes), written_(std::move(written)), square_(square) {
    assign_digits(numerator_, numerator);
    assign_digits(denominator_, denominator);
}

Verdict Decimals::judge(int32_t p, int32_t q) {
    const auto [a, b] = points(p, q);
    int exponent = 0;
    for (int i = 0; i < 3; ++i) exponent = std::min<int>({exponent, a[i].exponent, b[i].exponent});

    load_gap(dx_, a[0], b[0], exponent);
    load_gap(dy_, a[1], b[1], exponent);
    if (dx_ < dy_) dx_.swap(dy_);
    scratch_.assign_product(dx_, dx_);
    if (!square_) {
        left_.assign_product(dy_, dy_);
        scratch_.add(left_);
    }
    left_.assign_product(scratch_, denominator_);

    if (sizes_.empty()) {
        right_.assign(numerator_.limbs());
        right_.append_zeros(-2 * exponent);
    } else {
        load(reach_, a[2], exponent);
        load(scratch_, b[2], exponent);
        reach_.add(scratch_);
        scratch_.assign_product(reach_, reach_);
        right_.assign_product(scratch_, numerator_);
    }
    if (left_ <= right_) return Verdict::joined;

    left_.append_zeros(18);
    right_.scale(billion + 1);
    right_.scale(billion + 1);
    return left_ < right_ ? Verdict::near_miss : Verdict::apart;
}

bool Decimals::alike(int32_t p, int32_t q) {
    const auto [first, second] = points(p, q);
    return std::ranges::equal(first, second, [&](Decimal a, Decimal b) {
        return a.exponent == b.exponent && std::ranges::equal(digits(a), digits(b));
    });
}

std::pair<Decimals::Point, Decimals::Point> Decimals::points(int32_t p, int32_t q) {
    if (parsed_.empty() || limbs_.size() > most_limbs) {
        parsed_.assign(std::min(std::bit_ceil(points_.size()), most_parsed), {-1, {}});
        limbs_.clear();
    }
    return {point(p), point(q)};
}

Decimals::Point Decimals::point(int32_t position) {
    auto& [held, point] = parsed_[scramble(position) & (parsed_.size() - 1)];
    if (held == position) return point;
    held = -1, point = {};
    const double values[] = {points_[2 * size_t(position)], points_[2 * size_t(position) + 1],
                             sizes_.empty() ? 0 : sizes_[position]};
    const auto texts = written_ ? written_(position) : std::vector<std::string>();
    for (size_t i = 0; i < 3; ++i) {
        // Text too small for a double counts as 0, which also bounds the exponents.
        if (values[i] == 0) continue;
        char buffer[32];
        auto shortest = [&] {
            const auto form = std::chars_format::scientific;
            const char* end = std::to_chars(buffer, buffer + sizeof buffer, values[i], form).ptr;
            return std::string_view(buffer, static_cast<size_t>(end - buffer));
        };
        point[i] = parse(written_ ? std::string_view(texts.at(i)) : shortest());
        point[i].negative = values[i] < 0;
    }
    held = position;
    return point;
}

Decimals::Decimal Decimals::parse(std::string_view text) {
    long exponent = 0;
    if (const size_t e = text.find_first_of("eE"); e != text.npos) {
        exponent = std::strtol(std::string(text.substr(e + 1)).c_str(), nullptr, 10);
        text = text.substr(0, e);
    }
    const size_t last = text.find_last_of("123456789");
    if (last == text.npos || text.size() > longest_number || exponent < -9999 || exponent > 9999)
        throw std::invalid_argument("a number has over 1000 digits, or is not its double");
    const size_t mark = std::min(text.find('.'), text.find_last_of("0123456789") + 1);
    exponent += static_cast<long>(mark) - static_cast<long>(last) - (last < mark ? 1 : 0);
    assign_digits(scratch_, text.substr(0, last + 1));

    const auto limbs = scratch_.limbs();
    const Decimal number{static_cast<uint32_t>(limbs_.size()), static_cast<int16_t>(exponent),
                         static_cast<uint8_t>(limbs.size())};
    limbs_.insert(limbs_.end(), limbs.begin(), limbs.end());
    return number;
}

std::span<const uint32_t> Decimals::digits(Decimal number) const {
    return std::span(limbs_).subspan(number.first, number.count);
}

// The number's magnitude in units of 10^exponent.
void Decimals::load(Natural& target, Decimal number, int exponent) const {
    target.assign(digits(number));
    target.append_zeros(number.exponent - exponent);
}

// |a - b| in units of 10^exponent.
void Decimals::load_gap(Natural& target, Decimal a, Decimal b, int exponent) {
    load(target, a, exponent);
    load(scratch_, b, exponent);
    if (a.negative != b.negative) return target.add(scratch_);
    if (target < scratch_) target.swap(scratch_);
    target.subtract(scratch_);
}

}  // namespace cyclepack::geometry
