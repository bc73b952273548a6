#include "reduce/blocks.h"

namespace cyclepack {

Blocks::Blocks(const Graph& graph) : depth_(graph.size(), -1), block_(graph.size(), -1) {
    std::vector<int32_t> highest(graph.size());  // The least depth that the subtree has an edge to.
    std::vector<int64_t> next_arc(graph.offsets);
    std::vector<Vertex> path, unassigned;
    for (Vertex root = 0; root < graph.size(); ++root) {
        if (depth_[root] >= 0) continue;
        depth_[root] = 0;
        for (path = {root};;) {
            Vertex v = path.back();
            if (next_arc[v] < graph.offsets[v + 1]) {
                Vertex u = graph.targets[next_arc[v]++];
                if (depth_[u] < 0) {
                    highest[u] = depth_[u] = depth_[v] + 1;
                    path.push_back(u), unassigned.push_back(u);
                }
                highest[v] = std::min(highest[v], depth_[u]);
                continue;
            }
            path.pop_back();
            if (path.empty()) break;
            highest[path.back()] = std::min(highest[path.back()], highest[v]);
            if (highest[v] < depth_[v] - 1) continue;
            sizes.push_back(1);
            for (Vertex u = -1; u != v; unassigned.pop_back(), ++sizes.back())
                block_[u = unassigned.back()] = int32_t(sizes.size()) - 1;
        }
    }
    has_odd_cycle.resize(sizes.size());
    for (Vertex v = 0; v < graph.size(); ++v)
        for (Vertex u : graph[v])
            if ((depth_[u] - depth_[v]) % 2 == 0) has_odd_cycle[of_edge(u, v)] = true;
}

std::vector<int32_t> largest_block_sizes(const Graph& graph) {
    const Blocks blocks(graph);
    std::vector<int32_t> largest(graph.size(), 1);
    for (Vertex v = 0; v < graph.size(); ++v)
        for (Vertex u : graph[v])
            largest[v] = std::max(largest[v], blocks.sizes[blocks.of_edge(u, v)]);
    return largest;
}

std::vector<Vertex> cut_vertices(const Graph& graph) {
    const Blocks blocks(graph);
    std::vector<Vertex> cuts;
    for (Vertex v = 0; v < graph.size(); ++v) {
        auto elsewhere = [&](Vertex u) {
            return blocks.of_edge(u, v) != blocks.of_edge(graph[v][0], v);
        };
        if (std::ranges::any_of(graph[v], elsewhere)) cuts.push_back(v);
    }
    return cuts;
}

}  // namespace cyclepack
