#include "plan/planner.h"

#include "parallel.h"
#include "plan/min_fill.h"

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
// would take far longer than the planning, part of the steps goes to fresh orders.
void Planner::improve(Plan& plan, double steps, uint64_t seed, int threads) const {
    constexpr int widest = 160;
    const double trial_steps = steps / 14;
    if (reorder && trial_steps > 3.0 * graph.size() && plan.cost() > 200 * steps) {
        std::vector<Plan> trials(6);
        parallel_for(trials.size(), threads, [&](size_t i) {
            auto order = min_fill_order(graph, first_pool, widest, seed + i, budget);
            trials[i] = Plan(graph, first_pool, order, model, budget);
            anneal_and_reorder(trials[i], trial_steps, seed + i, 1);
        });
        for (Plan& trial : trials)
            if (trial.cost() < plan.cost()) plan = std::move(trial);
        steps -= trial_steps * double(trials.size());
    }
    anneal_and_reorder(plan, steps, seed, threads);
}

// Rotations never move an edge to another star. A new order does, but takes steps to settle.
void Planner::anneal_and_reorder(Plan& best, double steps, uint64_t seed, int threads) const {
    const int runs = int(std::clamp(steps / (15.0 * graph.size() + 2e4), 1.0, reorder ? 6.0 : 1.0));
    Plan plan = best;
    for (int run = 0; run < runs && !plan.empty(); ++run) {
        if (run) {
            auto order = plan.forgetting_order();
            postpone_pools(graph, first_pool, order);
            plan = Plan(graph, first_pool, order, model, budget);
        }
        plan.anneal(steps / runs, seed + run, threads, budget);
        if (plan.cost() < best.cost()) best = plan;
    }
}

}  // namespace cyclepack
