#pragma once

#include "model/graph.h"

namespace cyclepack {

// The blocks of a graph: its bridges and its maximal 2-connected subgraphs. Every cycle lies in
// one.
class Blocks {
public:
    explicit Blocks(const Graph& graph);

    int32_t of_edge(Vertex u, Vertex v) const { return block_[depth_[u] > depth_[v] ? u : v]; }

    std::vector<int32_t> sizes;  // In vertices.
    std::vector<bool> has_odd_cycle;

private:
    std::vector<int32_t> depth_;  // In a depth-first forest.
    std::vector<int32_t> block_;  // Of the edge to the parent.
};

// For each vertex, the size of the largest block that holds it.
std::vector<int32_t> largest_block_sizes(const Graph& graph);

// The vertices that lie in several blocks.
std::vector<Vertex> cut_vertices(const Graph& graph);

}  // namespace cyclepack
