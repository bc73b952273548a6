// A graph that loses edges, each in constant time, however many neighbours its ends have.
#pragma once

#include <unordered_map>

#include "model/graph.h"

namespace cyclepack {

class ShrinkingGraph {
public:
    explicit ShrinkingGraph(const Graph& graph)
        : offsets_(graph.offsets),
          targets_(graph.targets),
          twins_(targets_.size()),
          degrees_(graph.size()) {
        // Rows are sorted, so the arcs into a vertex come in the order of its own.
        for (size_t arc = 0; arc < targets_.size(); ++arc) twins_[arc] = degrees_[targets_[arc]]++;
    }

    Vertex size() const { return Vertex(degrees_.size()); }
    int degree(Vertex v) const { return degrees_[v]; }
    // In no order.
    std::span<const Vertex> operator[](Vertex v) const {
        return {targets_.data() + offsets_[v], size_t(degrees_[v])};
    }

    bool adjacent(Vertex u, Vertex v, int64_t& work) {
        if (degree(u) > degree(v)) std::swap(u, v);
        auto look = [&] { return work += degree(u), std::ranges::count((*this)[u], v) > 0; };
        if (degree(u) <= 64) return look();
        auto [known, is_new] = between_hubs_.try_emplace(key(u, v));
        if (is_new) known->second = look();
        return known->second;
    }

    // The last edge of each end's row takes its place.
    void drop_edge(Vertex v, int place) {
        const int64_t arc = offsets_[v] + place;
        forget(v, targets_[arc]);
        drop_arc(targets_[arc], twins_[arc]), drop_arc(v, place);
    }

    // Joins the two neighbours of v, which must not be adjacent, in its place.
    void bypass(Vertex v) {
        const int64_t first = offsets_[v];
        forget(targets_[first], targets_[first + 1]);
        for (int side : {0, 1}) {
            const int64_t back = offsets_[targets_[first + side]] + twins_[first + side];
            targets_[back] = targets_[first + 1 - side], twins_[back] = twins_[first + 1 - side];
        }
        degrees_[v] = 0;
    }

private:
    static int64_t key(Vertex u, Vertex v) {
        return int64_t(std::min(u, v)) << 32 | std::max(u, v);
    }
    void forget(Vertex u, Vertex v) {
        if (!between_hubs_.empty()) between_hubs_.erase(key(u, v));
    }
    void drop_arc(Vertex v, int place) {
        const int64_t arc = offsets_[v] + place, last = offsets_[v] + --degrees_[v];
        if (arc == last) return;
        targets_[arc] = targets_[last], twins_[arc] = twins_[last];
        twins_[offsets_[targets_[arc]] + twins_[arc]] = place;
    }

    std::vector<int64_t> offsets_;
    std::vector<Vertex> targets_;
    std::vector<int32_t> twins_;  // The place of each arc's reverse in its row.
    std::vector<int32_t> degrees_;
    std::unordered_map<int64_t, bool> between_hubs_;  // What adjacent() has found.
};

}  // namespace cyclepack
