// Shortest paths by vertex prices, in integers: what the upper bounds are checked with.
#pragma once

#include "budget.h"
#include "graph.h"

namespace cyclepack {

struct CheapCycles {
    int32_t least;   // No cycle at all costs less. 0 if time ran out.
    Packing cycles;  // Not disjoint: at most one for each vertex.
};

// Finds cycles, odd ones only if asked, whose vertices cost less than `limit` together.
CheapCycles cheap_cycles(const Graph& graph, std::span<const int32_t> prices, int32_t limit,
                         bool odd_only, const Budget& budget);

// The least price of a path from a source to each vertex, capped at `limit`. Sources cost nothing.
std::vector<int32_t> price_distances(const Graph& graph, std::span<const bool> sources,
                                     std::span<const int32_t> prices, int32_t limit);

}  // namespace cyclepack
