// Cutting a graph into regions, and the pieces of a plan out of it, for the tables.
#pragma once

#include <map>
#include <set>

#include "cycles.h"
#include "kept.h"

namespace checker {

// Push the star of stars[i], then join the top two tables joins[i] times. Each table that is left
// is a tree. An edge belongs to the star of lower rank.
struct Plan {
    Vertices stars, ranks, joins;
};

// The steps from the nearest source to each vertex, up to `most`.
inline std::vector<int64_t> steps_from(const Graph& graph, std::vector<int> queue, int most) {
    std::vector<int64_t> steps(graph.size(), most);
    for (int v : queue) steps[v] = 0;
    for (size_t i = 0; i < queue.size(); ++i)
        for (const int v = queue[i]; int u : graph.rows[v])
            if (steps[v] + 1 < steps[u]) steps[u] = steps[v] + 1, queue.push_back(u);
    return steps;
}

// Keeps the edges that a cycle can use if it has an inner vertex, and fewer than `limit` others.
inline void keep_regions(Graph& graph, Vertices inner, int limit) {
    const auto steps = steps_from(graph, {inner.begin(), inner.end()}, limit);
    // From the ends of any of its edges, the cycle has disjoint paths to inner vertices.
    graph.keep_edges([&](int u, int v) {
        require(graph.sight[u] != hidden || graph.sight[v] != hidden || !steps[u] == !steps[v],
                "only some hidden vertices of a crowd are inner");
        return steps[u] + steps[v] < limit;
    });
    // An edge whose ends are equally far out may leave no room for a further outer vertex. The rest
    // of its cycle then joins those ends by edges that are not like that.
    Graph roomy = graph;
    roomy.keep_edges([&](int u, int v) {
        return steps[u] != steps[v] || !steps[u] || 2 * steps[u] + 1 < limit;
    });
    const std::vector<int> labels = roomy.components();
    graph.keep_edges([&](int u, int v) { return labels[u] == labels[v]; });
}

// Any `least` vertices of a pool may count as a cycle, so a real cycle with that many in one pool
// is not needed. Any other has, from the ends of each of its edges in the pool, disjoint paths to
// the pool's rim, with fewer vertices than that in all. Keeps the edges that allow this.
inline void keep_rims(Graph& graph, Vertices pools, int least) {
    std::vector<int> rims;
    for (int v = 0; v < graph.size(); ++v)
        if (std::ranges::any_of(graph.rows[v], [&](int u) { return pools[u] != pools[v]; }))
            rims.push_back(v);
    const auto steps = steps_from(graph, rims, least);
    graph.keep_edges([&](int u, int v) {
        return pools[u] < 0 || steps[u] + steps[v] + 2 < least || pools[u] != pools[v];
    });
}

// Removes each tree's stars, with their pools, and returns the sum of the trees' greatest gains.
// `pools` is empty, or holds each vertex's pool or -1.
//
// If at most one star has neighbours outside its tree, every cycle lies in the tree, or in the rest
// with that vertex, which stays. What is kept of a graph is a solution in any piece of it.
inline Value solve_trees(Graph& graph, Problem& problem, Plan plan, Value bonus, Values worth,
                         Vertices pools) {
    std::vector<size_t> starts;
    for (size_t i = 0; i < plan.stars.size(); ++i) {
        require(size_t(plan.joins[i]) <= starts.size(), "a plan joins more tables than it has");
        starts.push_back(i), starts.resize(starts.size() - plan.joins[i]);
    }
    starts.push_back(plan.stars.size());
    std::map<int, std::set<int>> waiting;  // The vertices of each pool that no tree has reached.
    for (size_t v = 0; v < pools.size(); ++v)
        if (pools[v] >= 0) waiting[pools[v]].insert(int(v));
    if (!waiting.empty()) {
        require(problem.counts_cycles() && problem.least < 64, "this problem has no pools");
        keep_rims(graph, pools, problem.least);
    }

    Value total = 0;
    for (size_t tree = 0; tree + 1 < starts.size(); ++tree) {
        auto own = [&](Vertices all) {
            return all.subspan(starts[tree], starts[tree + 1] - starts[tree]);
        };
        const Vertices stars = own(plan.stars);
        Piece piece{graph.induced(stars),          own(plan.ranks), own(plan.joins), bonus, {}, {},
                    std::vector<int>(stars.size())};
        std::vector<int> leaving;
        std::map<int, int> firsts;  // The first star of each pool.
        for (int i = 0; int v : stars) {
            require(graph.sight[v] != hidden, "a tree holds a hidden vertex");
            if (problem.deletion || piece.graph.degree(i) == graph.degree(v)) leaving.push_back(v);
            const bool pooled = !pools.empty() && pools[v] >= 0;
            require(!pooled || waiting[pools[v]].erase(v), "a pool is in two trees");
            piece.pool.push_back(pooled ? firsts.emplace(pools[v], i).first->second : -1);
            piece.worth.push_back(worth[v]), ++i;
        }
        require(leaving.size() + 1 >= stars.size(), "a tree is joined to the rest at two vertices");
        for (auto [pool, first] : firsts) {
            for (int v : std::exchange(waiting[pool], {})) {
                require(!graph.degree(v), "a tree leaves out a vertex near the rim of its pool");
                leaving.push_back(v), ++piece.unseen[first];
            }
        }
        total += problem.deletion ? Tables<KeptStates>(piece, problem).greatest_gain()
                                  : Tables<CycleStates>(piece, problem).greatest_gain();
        graph.remove(leaving);
    }
    return total;
}

}  // namespace checker
