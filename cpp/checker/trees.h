// Cutting a graph into regions, and the pieces of a plan out of it, for the tables.
#pragma once

#include <map>

#include "cycles.h"
#include "kept.h"

namespace checker {

// Push the star of stars[i], then join the top two tables joins[i] times. Each table that is left
// is a tree. An edge belongs to the star of lower rank.
struct Plan {
    Vertices stars, ranks, joins;
};

// Keeps the edges that a cycle can use if it has an inner vertex, and fewer than `limit` others.
inline void keep_regions(Graph& graph, Vertices inner, int limit) {
    std::vector<int64_t> steps(graph.size(), limit);  // From the nearest inner vertex.
    std::vector<int> queue(inner.begin(), inner.end());
    for (int v : inner) steps[v] = 0;
    for (size_t i = 0; i < queue.size(); ++i) {
        const int v = queue[i];
        for (int u : graph.rows[v]) {
            require(graph.sight[u] != hidden || graph.sight[v] != hidden || !steps[u] == !steps[v],
                    "only some hidden vertices of a crowd are inner");
            if (steps[v] + 1 < steps[u]) steps[u] = steps[v] + 1, queue.push_back(u);
        }
    }
    // From the ends of any of its edges, the cycle has disjoint paths to inner vertices.
    graph.keep_edges([&](int u, int v) { return steps[u] + steps[v] < limit; });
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
// is not needed. A cycle through a vertex that is k steps from the pool's outside has at least
// 2k - 1 in the pool. So where that is `least` or more, the tables need not see the vertex.
inline void check_unseen(const Graph& graph, int stars, Vertices pools, int least) {
    std::vector<int> depths(graph.size()), queue;
    for (int v = 0; v < graph.size(); ++v)
        if (std::ranges::any_of(graph.rows[v], [&](int u) { return pools[u] != pools[v]; }))
            depths[v] = 1, queue.push_back(v);
    for (size_t i = 0; i < queue.size() && 2 * depths[queue[i]] - 1 < least; ++i) {
        require(queue[i] < stars, "a tree leaves out a vertex near the rim of its pool");
        for (int u : graph.rows[queue[i]])
            if (!depths[u]) depths[u] = depths[queue[i]] + 1, queue.push_back(u);
    }
}

// Removes each tree's piece: its stars, and their pools. Returns the sum of their greatest gains.
// `pools` is empty, or holds each vertex's pool or -1.
//
// If at most one vertex of a piece has neighbours outside, every cycle lies in the piece, or in
// the rest with that vertex, which stays. What is kept of a graph is a solution in any piece of it.
inline Value solve_trees(Graph& graph, Problem& problem, Plan plan, Value bonus, Values worth,
                         Vertices pools) {
    std::vector<size_t> starts;
    for (size_t i = 0; i < plan.stars.size(); ++i) {
        require(size_t(plan.joins[i]) <= starts.size(), "a plan joins more tables than it has");
        starts.push_back(i), starts.resize(starts.size() - plan.joins[i]);
    }
    starts.push_back(plan.stars.size());
    std::map<int, std::vector<int>> unseen;  // By pool.
    std::vector<bool> is_star(pools.size());
    for (int v : pools.empty() ? Vertices() : plan.stars) is_star[v] = true;
    for (size_t v = 0; v < pools.size(); ++v)
        if (pools[v] >= 0 && !is_star[v]) unseen[pools[v]].push_back(int(v));

    Value total = 0;
    for (size_t tree = 0; tree + 1 < starts.size(); ++tree) {
        auto own = [&](Vertices all) {
            return all.subspan(starts[tree], starts[tree + 1] - starts[tree]);
        };
        const Vertices stars = own(plan.stars);
        Piece piece{graph.induced(stars), own(plan.ranks), own(plan.joins), bonus, {}, {}, {}};
        std::vector<int> members(stars.begin(), stars.end());
        std::map<int, int> numbers;  // Of the pools, within this piece.
        for (int v : stars) {
            require(graph.sight[v] != hidden, "a tree holds a hidden vertex");
            const int pool = pools.empty() ? -1 : pools[v];
            const std::vector<int> brought =
                pool < 0 ? std::vector<int>() : std::exchange(unseen[pool], {});
            members.insert(members.end(), brought.begin(), brought.end());
            piece.worth.push_back(worth[v]), piece.unseen.push_back(int(brought.size()));
            piece.pool.push_back(
                pool < 0 ? -1 : numbers.emplace(pool, int(numbers.size())).first->second);
        }
        const Graph whole = numbers.empty() ? Graph(0) : graph.induced(members);
        if (!numbers.empty()) {
            require(problem.counts_cycles() && problem.least < 64, "this problem has no pools");
            std::vector<int> labels;
            for (int v : members) labels.push_back(pools[v]);
            check_unseen(whole, piece.graph.size(), labels, problem.least);
        }
        std::vector<int> leaving;
        for (int i = 0; i < int(members.size()); ++i) {
            const int inside = (numbers.empty() ? piece.graph : whole).degree(i);
            if (problem.deletion || inside == graph.degree(members[i]))
                leaving.push_back(members[i]);
            else require(i < piece.graph.size(), "an edge leaves a pool unseen");
        }
        require(leaving.size() + 1 >= members.size(),
                "a tree is joined to the rest at two vertices");
        total += problem.deletion ? Tables<KeptStates>(piece, problem).greatest_gain()
                                  : Tables<CycleStates>(piece, problem).greatest_gain();
        graph.remove(leaving);
    }
    return total;
}

}  // namespace checker
