// Subgraphs of a graph whose rows someone else holds.
#pragma once

#include <stdexcept>
#include <utility>

#include "model/graph.h"

namespace cyclepack {

// From the ends of each edge in turn. Loops are dropped, and repeated edges count once.
inline Graph join_pairs(Vertex count, std::span<const Vertex> ends) {
    if (std::ranges::any_of(ends, [&](Vertex v) { return v < 0 || v >= count; }))
        throw std::out_of_range("no such vertex");
    std::vector<int64_t> starts(size_t(count) + 2);
    for (Vertex v : ends) ++starts[v + 2];
    for (size_t v = 1; v < starts.size(); ++v) starts[v] += starts[v - 1];
    Graph graph{{0}, std::vector<Vertex>(ends.size())};
    for (size_t i = 0; i < ends.size(); ++i) graph.targets[starts[ends[i] + 1]++] = ends[i ^ 1];
    graph.offsets.reserve(size_t(count) + 1);
    int64_t end = 0;
    for (Vertex v = 0; v < count; ++v, graph.offsets.push_back(end)) {
        const auto row = std::span(graph.targets).subspan(starts[v], starts[v + 1] - starts[v]);
        std::ranges::sort(row);
        for (Vertex previous = -1; Vertex u : row)
            if (u != std::exchange(previous, u) && u != v) graph.targets[end++] = u;
    }
    graph.targets.resize(size_t(end)), graph.targets.shrink_to_fit();
    return graph;
}

inline Graph keep_arcs(std::span<const int64_t> offsets, std::span<const Vertex> targets,
                       std::span<const bool> kept) {
    Graph graph;
    graph.offsets.resize(offsets.size());
    graph.targets.resize(size_t(std::ranges::count(kept, true)) + 1);
    int64_t end = 0;
    for (size_t v = 1; v < offsets.size(); graph.offsets[v++] = end)
        for (int64_t arc = offsets[v - 1]; arc < offsets[v]; end += kept[arc++])
            graph.targets[end] = targets[arc];
    graph.targets.pop_back();
    return graph;
}

// The same vertices, with the edges between chosen ones.
inline Graph keep_within(std::span<const int64_t> offsets, std::span<const Vertex> targets,
                         std::span<const bool> chosen) {
    Graph graph;
    graph.offsets.reserve(offsets.size());
    graph.targets.reserve(targets.size());
    for (size_t v = 0; v < chosen.size(); ++v, graph.end_row())
        for (int64_t arc = offsets[v]; chosen[v] && arc < offsets[v + 1]; ++arc)
            if (chosen[targets[arc]]) graph.targets.push_back(targets[arc]);
    return graph;
}

// Its vertex i is `vertices[i]`.
inline Graph induce(std::span<const int64_t> offsets, std::span<const Vertex> targets,
                    std::span<const Vertex> vertices) {
    if (vertices.empty()) return {};
    // Near vertices have near numbers, so a small piece of a large graph takes little time.
    const auto [first, last] = std::ranges::minmax(vertices);
    if (first < 0 || size_t(last) + 1 >= offsets.size()) throw std::out_of_range("no such vertex");
    std::vector<Vertex> names(size_t(last - first) + 1, -1);
    size_t arcs = 0;
    for (Vertex name = 0; Vertex v : vertices) {
        names[v - first] = name++;
        arcs += size_t(offsets[v + 1] - offsets[v]);
    }
    Graph graph;
    graph.offsets.reserve(vertices.size() + 1);
    graph.targets.reserve(arcs);
    for (Vertex v : vertices) {
        for (int64_t arc = offsets[v]; arc < offsets[v + 1]; ++arc)
            if (const auto at = size_t(targets[arc] - first); at < names.size() && names[at] >= 0)
                graph.targets.push_back(names[at]);
        auto row = std::span(graph.targets).subspan(size_t(graph.offsets.back()));
        if (!std::ranges::is_sorted(row)) std::ranges::sort(row);
        graph.end_row();
    }
    return graph;
}

// Each component breadth first, so that a range of this order has a short border.
inline std::vector<Vertex> breadth_first_order(const Graph& graph) {
    std::vector<Vertex> order;
    std::vector<bool> seen(graph.size());
    auto reach = [&](Vertex v) {
        if (!seen[v]) seen[v] = true, order.push_back(v);
    };
    size_t next = 0;
    for (Vertex root = 0; root < graph.size(); ++root)
        for (reach(root); next < order.size(); ++next)
            for (Vertex u : graph[order[next]]) reach(u);
    return order;
}

}  // namespace cyclepack
