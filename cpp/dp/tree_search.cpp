#include "dp/tree_search.h"

#include "dp/min_fill.h"
#include "engine/parallel.h"

namespace cyclepack {
namespace {

// Moves each pool to right after the last of its lower neighbours.
void postpone_pools(const Graph& graph, Vertex first_pool, std::vector<Vertex>& order) {
    if (first_pool == graph.size()) return;
    std::vector<size_t> places(order.size());
    for (size_t i = 0; i < order.size(); ++i) places[order[i]] = order[i] < first_pool ? i : 0;
    for (Vertex pool = first_pool; pool < graph.size(); ++pool)
        for (Vertex v : graph[pool])
            if (v < pool) places[pool] = std::max(places[pool], places[v]);
    std::ranges::sort(order, {}, [&](Vertex v) { return std::pair(places[v], v); });
}

}  // namespace

// Annealing seldom moves the largest cuts, and orders differ tenfold in those. So where the tables
// would take far longer than the search for a tree, part of the steps goes to fresh orders.
void TreeSearch::improve(JoinTree& tree, double steps, uint64_t seed) const {
    constexpr int widest = 160;
    const double trial_steps = steps / 14;
    if (reorder && trial_steps > 3.0 * graph.size() && tree.cost() > 200 * steps) {
        std::vector<JoinTree> trials(6);
        parallel_for(trials.size(), [&](size_t i) {
            auto order = min_fill_order(graph, first_pool, widest, seed + i, budget);
            trials[i] = JoinTree(graph, first_pool, order, model, budget);
            anneal_and_reorder(trials[i], trial_steps, seed + i);
        });
        for (JoinTree& trial : trials)
            if (trial.cost() < tree.cost()) tree = std::move(trial);
        steps -= trial_steps * double(trials.size());
    }
    anneal_and_reorder(tree, steps, seed);
}

// Rotations never move an edge to another star. A new order does, but takes steps to settle.
void TreeSearch::anneal_and_reorder(JoinTree& best, double steps, uint64_t seed) const {
    const int runs = int(std::clamp(steps / (15.0 * graph.size() + 2e4), 1.0, reorder ? 6.0 : 1.0));
    JoinTree tree = best;
    for (int run = 0; run < runs && !tree.empty(); ++run) {
        if (run) {
            auto order = tree.forgetting_order();
            postpone_pools(graph, first_pool, order);
            tree = JoinTree(graph, first_pool, order, model, budget);
        }
        tree.anneal(steps / runs, seed + run, budget);
        if (tree.cost() < best.cost()) best = tree;
    }
}

}  // namespace cyclepack
