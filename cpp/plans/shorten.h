// Shorter rings of the same worth, by local search. No optimum is claimed.
#pragma once

#include "geometry/site_tree.h"
#include "model/graph.h"
#include "model/items.h"

namespace cyclepack::plans {

// `rings`, `blocked` and `weights` go by position, and the rings lie on sites of the tree. With no
// weights, the number of rings is kept. When the tree's budget runs out, what there is is returned.
Packing shorten(const geometry::SiteTree& tree, const Packing& rings, const Items& items,
                std::span<const int64_t> weights, const Graph* blocked, uint64_t seed);

}  // namespace cyclepack::plans
