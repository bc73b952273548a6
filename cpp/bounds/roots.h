// The order in which the search for cheap cycles takes its roots, and those that it can skip.
#pragma once

#include "bounds/cheap_cycles.h"

namespace cyclepack {

std::vector<Vertex> order_of_roots(const Graph& graph, const Tariff& tariff);

// Whether a vertex may be on a cycle with later vertices alone, or on an odd one.
std::vector<bool> may_close_cycle(const Graph& graph, std::span<const Vertex> order, bool odd);

}  // namespace cyclepack
