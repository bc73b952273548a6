// Covering a graph with overlapping tiles, each as large as its diagram can afford to be.
#pragma once

#include "bounds/tile_diagram.h"
#include "model/graph.h"

namespace cyclepack {

struct Tile {
    std::vector<Vertex> vertices;  // In the order of the sweep.
    std::vector<float> depths;     // From 1 far inside, to near 0 at the border.
    Diagram diagram;
};

// The tiles aim at `width` states for each of their vertices. If the budget expires, there are
// none.
std::vector<Tile> cover_with_tiles(const Graph& graph, double width, uint64_t seed,
                                   const Budget& budget);

}  // namespace cyclepack
