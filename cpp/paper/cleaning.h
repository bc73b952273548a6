// The cleaning step of appendix A.2.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

struct Cleaning {
    std::vector<uint8_t> arcs;
    // Disjoint ones. Each cycle that was found meets one of them, which is the win-win step.
    Packing cycles;
};

// For each arc, whether it may lie on a cycle of exactly `length` vertices. An `incomplete` vertex
// has neighbours that the graph does not show, so every edge near one may.
Cleaning arcs_on_cycles(const Graph& graph, int length, std::span<const bool> incomplete,
                        const Budget& budget);

}  // namespace cyclepack
