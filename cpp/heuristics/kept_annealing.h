// Lower bounds for degree deletion: annealing that leans toward the vertices which the tiles keep.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

// A kept set no smaller than `start`. Each of `runs` short anneals begins at the best set so far,
// which adopts it wherever it is no worse. `votes` lie between 0 and 1. It stops early once
// `enough` vertices are kept.
std::vector<Vertex> anneal_kept(const Graph& graph, std::span<const float> votes,
                                std::span<const Vertex> start, int64_t runs, int64_t enough,
                                uint64_t seed, const Budget& budget);

}  // namespace cyclepack
