// Rules that shrink a graph and keep its optimum, and the way back to the graph as it was.
#pragma once

#include <string>

#include "engine/budget.h"
#include "model/graph.h"
#include "model/items.h"

namespace cyclepack {

// As Move in model/proof.py.
enum class Move : int8_t { drop_vertex, drop_edge, drop_block_edge, take, bypass };

struct Reduced {
    Graph graph;
    std::vector<Vertex> vertices;  // What the remaining vertices were called.
    std::vector<int8_t> moves;     // In the order in which they were made.
    Packing moved;                 // The vertices of each move, by the old names.
};

// Applies the named rules for as long as they keep firing, or until time runs out. An `incomplete`
// vertex has neighbours that the graph does not show.
Reduced reduce(const Graph& graph, std::span<const bool> incomplete, Items items,
               const std::vector<std::string>& rules, const Budget& budget);

// Puts bypassed vertices back into cycles, which have the old names. Bypasses are triples a, v, b.
Packing undo_bypasses(const Packing& packing, std::span<const Vertex> bypasses,
                      Vertex vertex_count);

}  // namespace cyclepack
