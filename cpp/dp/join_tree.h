// The order in which tables are joined.
//
// An elimination order gives each edge to its earlier end. A vertex and its edges are a star, and
// a tree is a binary tree over the stars. A node's boundary holds the vertices that occur in stars
// both below it and elsewhere. Every tree gives the same optimum; only the cost differs.
#pragma once

#include <limits>

#include "dp/cost_model.h"
#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

class JoinTree {
public:
    struct Occurrence {
        Vertex vertex;
        uint32_t stars : 21;   // How many stars below the node hold the vertex.
        uint32_t weight : 11;  // Its part in the cost model: more once its own star is below.
    };
    using Boundary = std::vector<Occurrence>;  // Sorted by vertex.

    // Node v is the star of vertex v; the joins come after the stars.
    struct Node {
        int32_t left = -1, right = -1;
        int32_t bag = 0;  // The number of vertices on either child's boundary.
        float bits = 0;   // The predicted binary logarithm of the table's size.
        double cost = 0;  // The predicted work of the join.
        Boundary boundary;
    };

    JoinTree() = default;
    // The graph must be connected. The tree stays empty if the order is, if time runs out, or if
    // it is too wide to be of any use.
    JoinTree(const Graph& graph, Vertex first_pool, std::span<const Vertex> order, CostModel model,
             const Budget& budget);

    // The tree as plain data: see JoinTrees in model/proof.py.
    struct Listing {
        std::vector<int32_t> stars, ranks, joins;
    };
    JoinTree(const Graph& graph, Vertex first_pool, const Listing& listing, CostModel model);

    bool empty() const { return nodes.empty(); }
    int32_t root() const { return int32_t(nodes.size()) - 1; }
    // The predicted work of the tables.
    double cost() const { return cost_; }
    int largest_boundary() const;
    int largest_bag() const;

    // The vertices as the tree forgets them, which suits its cuts better than the order it came
    // from.
    std::vector<Vertex> forgetting_order() const;

    // A negative name leaves a star out.
    void list_stars(std::span<const Vertex> names, Listing& listing) const;

    // Lowers the cost by simulated annealing on tree rotations, which it tries `steps` times.
    void anneal(double steps, uint64_t seed, const Budget& budget);

    // Vertices without which no node would cost more than `most`. A vertex with a greater
    // `reluctance` is chosen later.
    std::vector<Vertex> slice(double most, std::span<const float> reluctance) const;

    std::vector<int32_t> rank;  // Each vertex's place in the order.
    std::vector<Node> nodes;

private:
    struct Zones;

    double total_cost() const;
    float table_bits(const Boundary& boundary) const;
    bool make_stars(const Graph& graph, Vertex first_pool);
    Zones divide(size_t most) const;
    void rotate(const Zones& zones, size_t zone, double steps, double temperature, uint64_t seed,
                const Budget& budget);
    // Fills in all of `joined` but its children.
    void join(const Node& a, const Node& b, Node& joined) const;
    int32_t add_join(int32_t left, int32_t right);

    std::vector<int32_t> stars_;  // How many stars hold each vertex.
    CostModel model_{};
    double cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace cyclepack
