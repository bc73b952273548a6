#include "heuristics/search.h"

#include "engine/parallel.h"
#include "engine/random.h"

namespace cyclepack {

namespace {

// Each thread searches the whole graph, and the best packing stands.
Packing race(const Zone& whole, int threads) {
    std::vector<Packing> packings(threads);
    parallel_for(threads, threads, [&](size_t i) {
        Zone own = whole;
        own.seed += i, own.work /= threads;
        packings[i] = own.items.search(own);
    });
    return std::move(*std::ranges::max_element(
        packings, {}, [&](const Packing& one) { return worth(one, whole.weights); }));
}

}  // namespace

Packing local_search(const Graph& graph, std::span<const int64_t> weights, Items items,
                     const Packing& start, double work, int64_t enough, uint64_t seed, int threads,
                     const Budget& budget) {
    // Near vertices have near numbers, so each thread takes a range, which the seed shifts. Items
    // that straddle two ranges stay. Items that affect their neighbours get one thread.
    constexpr int64_t least_zone = 4000;
    const int64_t size = graph.size(), missing = enough - worth(start, weights);
    const int zones = !items.independent || work <= 0
                          ? 1
                          : int(std::clamp<int64_t>(size / least_zone, 1, threads));
    // The last few free vertices have to meet, which ranges would prevent.
    if (zones > 1 && missing <= zones)
        return race(
            {graph, items, start, std::vector(size, true), work, enough, seed, budget, weights},
            zones);

    std::vector<int32_t> zone_of(graph.size(), -1);
    int64_t place = Random(seed).below(size_t(size));
    for (Vertex v = 0; v < graph.size(); ++v) zone_of[v] = int32_t(place++ % size * zones / size);

    Packing result;
    std::vector<Packing> packings(zones);
    for (size_t i = 0; i < start.size(); ++i) {
        int32_t zone = zone_of[start[i][0]];
        if (std::ranges::all_of(start[i], [&](Vertex v) { return zone_of[v] == zone; })) {
            packings[zone].add(start[i]);
            continue;
        }
        result.add(start[i]);
        for (Vertex v : start[i]) zone_of[v] = -1;
    }
    parallel_for(zones, zones, [&](size_t z) {
        const int64_t own_enough = worth(packings[z], weights) + missing;
        Zone zone{graph,
                  items,
                  std::move(packings[z]),
                  std::vector<bool>(graph.size()),
                  work / zones,
                  own_enough,
                  seed + z,
                  budget,
                  weights};
        for (Vertex v = 0; v < graph.size(); ++v) zone.movable[v] = zone_of[v] == int32_t(z);
        packings[z] = items.search(zone);
    });
    for (const Packing& packing : packings)
        for (size_t i = 0; i < packing.size(); ++i) result.add(packing[i]);
    return result;
}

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
