// Rules that shrink a graph and keep its optimum, and the way back to the graph as it was.
#pragma once

#include <string>

#include "budget.h"
#include "graph.h"
#include "problems/problem.h"

namespace cyclepack {

struct Reduced {
    Graph graph;
    std::vector<Vertex> vertices;  // What the remaining vertices were called.
    Packing taken;                 // Items that some optimum holds, by the old names.
    std::vector<Vertex> bypasses;  // Triples a, v, b: the edge ab took the place of the path a v b.
};

// Applies the named rules for as long as they keep firing, or until time runs out. An `incomplete`
// vertex has neighbours that the graph does not show.
Reduced reduce(const Graph& graph, std::span<const bool> incomplete, Problem problem,
               const std::vector<std::string>& rules, const Budget& budget);

// Puts the bypassed vertices back into cycles, which have the old names.
Packing undo_bypasses(const Packing& packing, std::span<const Vertex> bypasses,
                      Vertex vertex_count);

}  // namespace cyclepack
