#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

// An elimination order that adds the fewest edges at each step, with seeded ties. Empty if the
// budget expires, or if it comes to a vertex with more than `widest` neighbours. The vertices from
// `first_late` on come as soon as its lower neighbours are gone.
std::vector<Vertex> min_fill_order(const Graph& graph, Vertex first_late, int widest, uint64_t seed,
                                   const Budget& budget);

}  // namespace cyclepack
