// Rows of text from columns of coordinates and other fields: Python is slow at printing doubles.
#pragma once

#include <charconv>
#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace cyclepack::geometry {

using Column = std::variant<std::span<const double>, std::vector<std::string_view>>;

// The shortest decimal that gives this double back, with an exponent only if it is extreme.
inline void append_number(std::string& text, double number) {
    const double size = std::abs(number);
    const bool plain = size == 0 || (size >= 1e-4 && size < 1e15);
    const auto form = plain ? std::chars_format::fixed : std::chars_format::scientific;
    char buffer[48];
    text.append(buffer, std::to_chars(buffer, buffer + sizeof buffer, number, form).ptr);
}

// A row is pieces[0], its first field, pieces[1], and so on. NaN is written as `absent`.
inline std::string format_rows(const std::vector<std::string>& pieces,
                               const std::vector<Column>& columns, size_t count,
                               std::string_view absent) {
    std::string text;
    for (size_t row = 0; row < count; ++row) {
        for (size_t i = 0; i < columns.size(); ++i) {
            text += pieces.at(i);
            if (const auto* numbers = std::get_if<0>(&columns[i])) {
                if (std::isnan((*numbers)[row])) text += absent;
                else append_number(text, (*numbers)[row]);
            } else {
                text += std::get<1>(columns[i])[row];
            }
        }
        text += pieces.at(columns.size());
    }
    return text;
}

}  // namespace cyclepack::geometry
