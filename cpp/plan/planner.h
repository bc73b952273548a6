// Looks for cheaper plans of one connected graph, over elimination orders as well as trees.
#pragma once

#include "plan/plan.h"

namespace cyclepack {

struct Planner {
    const Graph& graph;
    Vertex first_pool;  // See CycleRules.
    CostModel model;
    bool reorder;  // Whether long runs may also change the elimination order.
    const Budget& budget;

    // Takes about `steps` of annealing, and never makes the plan dearer.
    void improve(Plan& plan, double steps, uint64_t seed, int threads) const;

private:
    void anneal_and_reorder(Plan& best, double steps, uint64_t seed, int threads) const;
};

}  // namespace cyclepack
