// All that one tile can keep, as a decision diagram. It is built once, by a sweep on bit sets, and
// then gives the tile's optimum for any shares in one pass over its nodes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dp/masks.h"
#include "engine/budget.h"

namespace cyclepack {

// A set of a tile's vertices, which are numbered in the order of the sweep.
using TileSet = WideMask;
constexpr int largest_tile = 128;

inline TileSet only(int v) { return v < 64 ? TileSet{bit(v), 0} : TileSet{0, bit(v - 64)}; }
inline int first_of(TileSet set) {
    return set.low ? std::countr_zero(set.low) : 64 + std::countr_zero(set.high);
}
inline TileSet but_first(TileSet set) {
    return {set.low & (set.low - 1), set.high & (set.high - !set.low)};
}
inline TileSet first_vertices(int count) {
    TileSet set;
    for (int v = 0; v < count; ++v) set = set | only(v);
    return set;
}
template <class Visit>
void for_each_member(TileSet set, Visit visit) {
    for_each_slot(set.low, visit);
    for_each_slot(set.high, [&](int v) { visit(64 + v); });
}

class Diagram {
public:
    // Nothing if the sweep meets more than `most` states, or the budget expires.
    static std::optional<Diagram> sweep(std::span<const TileSet> neighbours, int64_t most,
                                        const Budget& budget);

    // A set of degree at most two with the greatest sum of `shares`.
    TileSet best(std::span<const int32_t> shares) const;

    int64_t size() const { return int64_t(nodes_.size()); }

private:
    // Where each choice for the node's vertex leads: to a node of a later vertex, or to 0, the end.
    struct Node {
        uint32_t drop, keep;
        bool operator==(const Node&) const = default;
    };

    void merge_equals(std::span<const Node> nodes, std::span<const uint32_t> firsts,
                      const Budget& budget);

    std::vector<Node> nodes_;       // From the last vertex to the first; the root comes last.
    std::vector<uint32_t> starts_;  // Vertex v has the nodes from starts_[v + 1] to starts_[v].
};

}  // namespace cyclepack
