// Graphs in compressed rows, and packings, as the engines exchange them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace cyclepack {

using Vertex = int32_t;

// Each row is sorted.
struct Graph {
    std::vector<int64_t> offsets{0};
    std::vector<Vertex> targets;

    Vertex size() const { return Vertex(offsets.size()) - 1; }
    int degree(Vertex v) const { return int(offsets[v + 1] - offsets[v]); }
    std::span<const Vertex> operator[](Vertex v) const {
        return {targets.data() + offsets[v], size_t(degree(v))};
    }
    bool adjacent(Vertex u, Vertex v) const { return std::ranges::binary_search((*this)[u], v); }
    // The position of the arc from u to v, which must exist.
    int64_t arc(Vertex u, Vertex v) const {
        auto row = (*this)[u];
        return offsets[u] + (std::ranges::lower_bound(row, v) - row.begin());
    }
    void end_row() { offsets.push_back(int64_t(targets.size())); }
};

// Disjoint lists of vertices: cycles in order, or single kept vertices.
struct Packing {
    std::vector<int64_t> offsets{0};
    std::vector<Vertex> vertices;

    size_t size() const { return offsets.size() - 1; }
    std::span<const Vertex> operator[](size_t i) const {
        return {vertices.data() + offsets[i], size_t(offsets[i + 1] - offsets[i])};
    }
    void end_item() { offsets.push_back(int64_t(vertices.size())); }
    void add(std::span<const Vertex> item) {
        vertices.insert(vertices.end(), item.begin(), item.end());
        end_item();
    }
};

// Components are numbered by their least vertices.
inline std::vector<int32_t> component_labels(const Graph& graph) {
    std::vector<int32_t> labels(graph.size(), -1);
    std::vector<Vertex> stack;
    int32_t count = 0;
    for (Vertex start = 0; start < graph.size(); ++start) {
        if (labels[start] >= 0) continue;
        labels[start] = count++;
        for (stack = {start}; !stack.empty();) {
            Vertex v = stack.back();
            stack.pop_back();
            for (Vertex u : graph[v])
                if (labels[u] < 0) labels[u] = labels[v], stack.push_back(u);
        }
    }
    return labels;
}

}  // namespace cyclepack
