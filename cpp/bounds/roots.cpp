#include "bounds/roots.h"

namespace cyclepack {

// Dear vertices go first, as their searches are short. A vertex that is left with one neighbour is
// on no further cycle, and goes at once.
std::vector<Vertex> order_of_roots(const Graph& graph, const Tariff& tariff) {
    constexpr int grades = 8;  // Few, so that near vertices still come at near times.
    std::vector<double> dearness(tariff.of.begin(), tariff.of.end());
    for (size_t set = tariff.sets.size(); set-- > 0;)
        for (int32_t row : tariff.sets.members[set])
            dearness[row] += dearness[graph.size() + set] / tariff.sets.divisors[set];
    dearness.resize(graph.size());
    const auto [least, most] = std::ranges::minmax(dearness);
    std::vector<Vertex> by_grade[grades], order;
    for (Vertex v = 0; v < graph.size(); ++v)
        by_grade[int((most - dearness[v]) / (most - least + 1) * (grades - 0.01))].push_back(v);
    std::vector<int32_t> degrees(graph.size());
    std::vector<bool> listed(graph.size());
    for (Vertex v = 0; v < graph.size(); ++v) degrees[v] = graph.degree(v);
    for (size_t gone = 0; auto& grade : by_grade) {
        std::ranges::stable_partition(grade, [&](Vertex v) { return graph.degree(v) > 32; });
        for (Vertex v : grade) {
            if (!listed[v]) listed[v] = true, order.push_back(v);
            for (; gone < order.size(); ++gone)
                for (Vertex u : graph[order[gone]])
                    if (--degrees[u] < 2 && !listed[u]) listed[u] = true, order.push_back(u);
        }
    }
    return order;
}

// From the last vertex back, by components that are two-coloured for as long as they can be.
std::vector<bool> may_close_cycle(const Graph& graph, std::span<const Vertex> order, bool odd) {
    std::vector<Vertex> leaders(graph.size(), -1), sizes(graph.size(), 1);
    std::vector<bool> flipped(graph.size()), has_odd(graph.size()), closes(graph.size());
    auto leader_and_colour = [&](Vertex v) {
        bool colour = false;
        for (; leaders[v] != v; v = leaders[v]) colour ^= flipped[v];
        return std::pair(v, colour);
    };
    for (size_t turn = order.size(); turn-- > 0;) {
        const Vertex v = order[turn];
        leaders[v] = v;
        for (Vertex u : graph[v]) {
            if (leaders[u] < 0) continue;
            auto [a, a_colour] = leader_and_colour(v);
            auto [b, b_colour] = leader_and_colour(u);
            if (a == b) {
                closes[v] = true, has_odd[a] = has_odd[a] || a_colour == b_colour;
                continue;
            }
            if (sizes[a] < sizes[b]) std::swap(a, b);
            leaders[b] = a, sizes[a] += sizes[b], flipped[b] = a_colour == b_colour;
            has_odd[a] = has_odd[a] || has_odd[b];
        }
        if (odd && !has_odd[leader_and_colour(v).first]) closes[v] = false;
    }
    return closes;
}

}  // namespace cyclepack
