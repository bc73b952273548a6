// The most weight on disjoint cycles of any length, by Edmonds' method for a cheapest perfect
// matching. Matched in model/matched.py defines the matching's graph and the dual values.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

struct Covering {
    Packing packing;
    std::vector<int64_t> values;
    std::vector<int32_t> parents;
};

// Takes one search for each vertex that `start` leaves out. If that is over `work` steps, or the
// budget expires, the dual values still hold, and the packing has the cycles that are whole.
Covering cover_by_matching(const Graph& graph, std::span<const int64_t> weights,
                           const Packing& start, double work, const Budget& budget);

}  // namespace cyclepack
