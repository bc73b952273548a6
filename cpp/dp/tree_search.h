// Looks for cheaper trees of one connected graph, over elimination orders as well as trees.
#pragma once

#include "dp/join_tree.h"

namespace cyclepack {

struct TreeSearch {
    const Graph& graph;
    Vertex first_pool;  // See CycleRules.
    CostModel model;
    bool reorder;  // Whether long runs may also change the elimination order.
    const Budget& budget;

    // Takes about `steps` of annealing, and never makes the tree dearer.
    void improve(JoinTree& tree, double steps, uint64_t seed) const;

private:
    void anneal_and_reorder(JoinTree& best, double steps, uint64_t seed) const;
};

}  // namespace cyclepack
