#include "heuristics/search.h"

namespace cyclepack {

std::vector<int32_t> grow_tiles(const Graph& graph, const Packing& bundles,
                                std::span<const Vertex> starts, int64_t size) {
    std::vector<int32_t> tiles(graph.size(), -1), bundle_of(graph.size(), -1);
    for (size_t i = 0; i < bundles.size(); ++i)
        for (Vertex v : bundles[i]) bundle_of[v] = int32_t(i);
    int32_t count = 0;
    std::vector<Vertex> tile;
    auto take = [&](Vertex v) {
        if (tiles[v] >= 0) return;
        for (Vertex u : bundle_of[v] < 0 ? std::span<const Vertex>(&v, 1) : bundles[bundle_of[v]])
            tiles[u] = count, tile.push_back(u);
    };
    for (Vertex start : starts) {
        tile.clear();
        take(start);
        for (size_t i = 0; i < tile.size() && int64_t(tile.size()) < size; ++i)
            for (Vertex u : graph[tile[i]])
                if (int64_t(tile.size()) < size) take(u);
        count += !tile.empty();
    }
    return tiles;
}

}  // namespace cyclepack
