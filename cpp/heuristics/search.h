// Lower bounds: greedy packings, local search, and the windows that the tables solve again.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"
#include "model/items.h"

namespace cyclepack {

// Grows a tile of about `size` vertices round each of `starts` that no tile holds yet, never
// splitting a bundle. Returns each vertex's tile, or -1.
std::vector<int32_t> grow_tiles(const Graph& graph, const Packing& bundles,
                                std::span<const Vertex> starts, int64_t size);

// What a local search is given. It adds items greedily, then does about `work` steps of exchanges
// that never lose worth, and stops early at a worth of `enough`. With no weights, an item is
// worth 1.
struct Zone {
    const Graph& graph;
    Items items;
    Packing start;
    double work;
    int64_t enough;
    uint64_t seed;
    const Budget& budget;
    std::span<const int64_t> weights{};
};

inline int64_t worth(const Packing& packing, std::span<const int64_t> weights) {
    if (weights.empty()) return int64_t(packing.size());
    int64_t sum = 0;
    for (Vertex v : packing.vertices) sum += weights[v];
    return sum;
}

Packing search_cycles(const Zone& zone);
Packing search_rings(const Zone& zone);
Packing search_kept_vertices(const Zone& zone);

}  // namespace cyclepack
