// Shortest paths by vertex prices, in integers.
#pragma once

#include "model/graph.h"

namespace cyclepack {

// The least price of a path from a source to each vertex, capped at `limit`. Sources cost nothing.
std::vector<int32_t> price_distances(const Graph& graph, std::span<const bool> sources,
                                     std::span<const int32_t> prices, int32_t limit);

}  // namespace cyclepack
