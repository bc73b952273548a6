// How often each cycle holds each row, as a sparse matrix.
#pragma once

#include "bounds/sets.h"

namespace cyclepack {

struct Holdings {
    struct Entry {
        int32_t at;
        float times;
    };
    std::vector<int64_t> offsets{0};
    std::vector<Entry> entries;

    size_t size() const { return offsets.size() - 1; }
    std::span<const Entry> operator[](size_t i) const {
        return {entries.data() + offsets[i], size_t(offsets[i + 1] - offsets[i])};
    }
    void end_line() { offsets.push_back(int64_t(entries.size())); }

    // Its lines are sorted.
    Holdings transposed(size_t count) const {
        Holdings other{std::vector<int64_t>(count + 2), std::vector<Entry>(entries.size())};
        for (Entry entry : entries) ++other.offsets[entry.at + 2];
        for (size_t i = 1; i < other.offsets.size(); ++i) other.offsets[i] += other.offsets[i - 1];
        for (size_t i = 0; i < size(); ++i)
            for (auto [at, times] : (*this)[i])
                other.entries[other.offsets[at + 1]++] = {int32_t(i), times};
        other.offsets.pop_back();
        return other;
    }
};

// A line for each row, with the cycles that hold it.
inline Holdings holders_of_rows(const Packing& cycles, const Sets& sets, Vertex vertex_count) {
    Holdings rows{cycles.offsets, {}};
    for (Vertex v : cycles.vertices) rows.entries.push_back({v, 1});
    rows = rows.transposed(size_t(vertex_count));
    std::vector<float> held(cycles.size());
    std::vector<int32_t> touched(cycles.size() + 1);
    for (size_t set = 0; set < sets.size(); ++set, rows.end_line()) {
        const auto members = sets.members[set];
        size_t count = 0;
        for (size_t i = 0, end; i < members.size(); i = end) {
            for (end = i; end < members.size() && members[end] == members[i];) ++end;
            for (auto [j, times] : rows[members[i]])
                touched[count] = j, count += held[j] == 0, held[j] += float(end - i) * times;
        }
        const auto divisor = float(sets.divisors[set]);
        for (int32_t j : std::span(touched).first(count))
            if (const float own = std::exchange(held[j], 0.f); own >= divisor)
                rows.entries.push_back({j, float(int32_t(own / divisor))});
    }
    return rows;
}

}  // namespace cyclepack
