// The program of appendix A.1, for crowded cells: its state is a set of kept vertices.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

struct KeptSet {
    Vertex first;  // No larger set lies among the vertices from this one on. 0 unless cut short.
    std::vector<Vertex> vertices;
    int64_t steps, states;  // The states are the failures that it remembers.
};

// The most vertices among which no degree is over two. The vertices are decided in the order of
// their numbers, so few cells should have edges across any one place in it.
KeptSet largest_kept_set(const Graph& graph, int64_t most_steps, int64_t memory,
                         const Budget& budget);

}  // namespace cyclepack
