// Finds a join tree for, and solves, each component of a graph by itself. Parts, windows and
// regions all come here.
#pragma once

#include "dp/join_tree.h"
#include "dp/table.h"
#include "model/items.h"

namespace cyclepack {

class Batch {
public:
    // The vertices from `first_pool` on are pools; see CycleRules.
    Batch(const Graph& graph, Vertex first_pool, Items items);

    // A component whose elimination grows wider than `widest` gets no tree.
    void build_by_min_fill(int widest, uint64_t seed, const Budget& budget);
    // By an order of all vertices. Only for a graph with no pools.
    void build_by_order(std::span<const Vertex> order, const Budget& budget);
    // As `list_trees` gave them, for all components and under the vertices' own names.
    void build_as_listed(const JoinTree::Listing& listing);
    // Spends on each tree a share of what its tables would cost, or of `effort` if that is less.
    // With `reorder`, long runs also change the elimination order. Returns the work.
    double anneal(double effort, uint64_t seed, const Budget& budget, bool reorder);

    std::vector<Vertex> slice(std::span<const double> most,
                              std::span<const float> reluctance) const;

    struct Solutions {
        std::vector<int8_t> outcomes;
        std::vector<int64_t> values, work, largest_tables, states;
        Packing packing;  // Of the solved components.
    };
    // Maximises, over packings, `scale` for each item less the prices of its vertices. A component
    // is given up when its work exceeds its `effort`, and skipped if that is 0.
    Solutions solve(Value scale, std::span<const Value> prices, std::span<const double> effort,
                    int64_t memory, const Budget& budget) const;

    // Of the wanted components, which must have trees.
    JoinTree::Listing list_trees(std::span<const bool> wanted, std::span<const Vertex> names) const;
    std::vector<double> costs() const;
    int largest_boundary() const;

    std::vector<int32_t> labels;

private:
    struct Component {
        std::vector<Vertex> vertices;
        Graph graph;
        Vertex first_pool = 0;
        JoinTree tree;

        template <class T>
        std::vector<T> own(std::span<const T> of_all) const {
            std::vector<T> values;
            values.reserve(vertices.size());
            for (Vertex v : vertices) values.push_back(of_all[v]);
            return values;
        }
    };

    // Largest first, so that the threads end together.
    template <class Task>
    void for_each_component(Task task) const;

    Items items_;
    std::vector<Component> components_;
    std::vector<Vertex> local_;  // Each vertex's number within its component.
    std::vector<int32_t> by_size_;
};

}  // namespace cyclepack
