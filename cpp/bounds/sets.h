// Sets that a cycle pays for: see Sets in model/sets.py.
//
// A row is a vertex, or a set, numbered on from the vertices. A cycle holds each of its vertices
// once, and a set as often as it pays for it.
#pragma once

#include <utility>

#include "model/graph.h"

namespace cyclepack {

struct Sets {
    Packing members;  // Rows before the set's own, sorted, with repeats.
    std::vector<int32_t> divisors;
    std::vector<int64_t> bases{};  // The capacities of the first vertices, where these are not 1.

    size_t size() const { return divisors.size(); }
    // For each row, the most that disjoint cycles hold of it together.
    std::vector<int64_t> capacities(Vertex vertex_count) const {
        std::vector<int64_t> capacities = bases;
        capacities.resize(vertex_count, 1);
        for (size_t set = 0; set < size(); ++set) {
            int64_t sum = 0;
            for (int32_t row : members[set]) sum += capacities[row];
            capacities.push_back(sum / divisors[set]);
        }
        return capacities;
    }
};

// For each row, the lists that it is in: a list's number stands once for each time.
inline Packing lists_of_rows(const Packing& lists, size_t row_count) {
    Packing of_rows{std::vector<int64_t>(row_count + 2),
                    std::vector<Vertex>(lists.vertices.size())};
    for (int32_t row : lists.vertices) ++of_rows.offsets[row + 2];
    for (size_t i = 1; i < of_rows.offsets.size(); ++i)
        of_rows.offsets[i] += of_rows.offsets[i - 1];
    for (size_t list = 0; list < lists.size(); ++list)
        for (int32_t row : lists[list])
            of_rows.vertices[of_rows.offsets[row + 1]++] = int32_t(list);
    of_rows.offsets.pop_back();
    return of_rows;
}

// What a growing path holds of each set, beyond what it has paid for.
class Tally {
public:
    Tally(const Sets& sets, const Packing& sets_of_rows)
        : held(sets.size()),
          divisors_(sets.divisors),
          sets_of_rows_(sets_of_rows),
          first_set_(int32_t(sets_of_rows.size() - sets.size())) {}

    // Appends the vertex to `rows`, and then each set that the path pays for by taking it.
    void take(Vertex v, std::vector<int32_t>& rows) {
        rows.push_back(v);
        for (size_t i = rows.size() - 1; i < rows.size(); ++i)
            for (int32_t set : sets_of_rows_[rows[i]]) {
                changes.push_back({set, held[set]});
                if (++held[set] == divisors_[set]) held[set] = 0, rows.push_back(first_set_ + set);
            }
    }
    void undo(size_t kept = 0) {
        for (; changes.size() > kept; changes.pop_back())
            held[changes.back().set] = changes.back().held;
    }

    struct Holding {
        int32_t set, held;
    };
    std::vector<int32_t> held;
    std::vector<Holding> changes;  // What each set held before.

private:
    const std::vector<int32_t>& divisors_;
    const Packing& sets_of_rows_;
    int32_t first_set_;
};

// The rows that each cycle holds, sorted, with repeats.
inline Packing rows_of_cycles(const Packing& cycles, const Sets& sets, Vertex vertex_count) {
    const Packing sets_of_rows = lists_of_rows(sets.members, vertex_count + sets.size());
    Tally tally(sets, sets_of_rows);
    Packing rows;
    for (size_t j = 0; j < cycles.size(); ++j, rows.end_item(), tally.undo()) {
        for (Vertex v : cycles[j]) tally.take(v, rows.vertices);
        std::sort(rows.vertices.begin() + rows.offsets.back(), rows.vertices.end());
    }
    return rows;
}

}  // namespace cyclepack
