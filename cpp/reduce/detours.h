// Whether an edge lies on a cycle of a length that counts.
#pragma once

#include "model/items.h"
#include "reduce/shrinking_graph.h"

namespace cyclepack {

// A search that grows large, or meets an incomplete vertex, takes it that there is a detour.
class Detours {
public:
    Detours(const ShrinkingGraph& graph, std::span<const bool> incomplete, Items items)
        : graph_(graph),
          incomplete_(incomplete),
          items_(items),
          distances_(graph.size(), -1),
          next_to_(graph.size(), -1) {}

    void aim_at(Vertex goal) {
        goal_ = goal;
        for (Vertex u : graph_[goal]) next_to_[u] = goal;
    }

    // For the edge from this neighbour to the goal. If not, the edge must be dropped.
    bool may_exist(Vertex from, int64_t& work) {
        constexpr int longest_traced = 12;
        if (incomplete_[goal_]) return true;
        bool may = near_enough(from);
        for (Vertex v : reached_) distances_[v] = -1;
        work += steps_;
        if (may && items_.least > 3 && items_.most <= longest_traced) {
            steps_ = 0, may = trace(from, 2);
            work += steps_;
        }
        if (!may) next_to_[from] = -1;
        return may;
    }

private:
    bool gives_up_at(Vertex v) {
        constexpr int most_steps = 2000;
        return incomplete_[v] || (steps_ += std::min(graph_.degree(v), most_steps)) >= most_steps;
    }

    // Breadth first, for a detour that is not too long.
    bool near_enough(Vertex from) {
        reached_ = {from}, distances_[from] = 0, steps_ = 0;
        for (size_t i = 0; i < reached_.size(); ++i) {
            const Vertex x = reached_[i];
            if (distances_[x] == items_.most - 2) break;
            if (gives_up_at(x)) return true;
            for (Vertex y : graph_[x]) {
                if (y == goal_ || distances_[y] >= 0) continue;
                if (next_to_[y] == goal_) return true;
                distances_[y] = distances_[x] + 1, reached_.push_back(y);
            }
        }
        return false;
    }

    // Depth first, from the end of a path that has so many vertices with the goal.
    bool trace(Vertex end, int length) {
        if (length >= items_.least && next_to_[end] == goal_) return true;
        if (length == items_.most) return false;
        if (gives_up_at(end)) return true;
        distances_[end] = 0;
        bool found = false;
        for (bool near : {true, false})
            for (Vertex y : graph_[end])
                if (!found && y != goal_ && distances_[y] < 0 && (next_to_[y] == goal_) == near)
                    found = trace(y, length + 1);
        distances_[end] = -1;
        return found;
    }

    const ShrinkingGraph& graph_;
    std::span<const bool> incomplete_;
    Items items_;
    Vertex goal_ = -1;
    int steps_ = 0;
    std::vector<int32_t> distances_;
    std::vector<Vertex> next_to_, reached_;
};

}  // namespace cyclepack
