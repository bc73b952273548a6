// The sites, gateways and links of one part of a ring plan: see Layout in rings/layout.py.
#pragma once

#include <limits>

#include "model/graph.h"

namespace cyclepack::rings {

using Amount = int64_t;
using Ring =
    std::span<const Vertex>;  // A gateway first, if there are any; and last, if it is open.

constexpr Amount hopeless = std::numeric_limits<Amount>::min() / 4;
constexpr Amount no_floor = hopeless / 4;  // Every ring gains more.

struct Layout {
    Graph graph;
    Vertex site_count;                   // The gateways come after the sites.
    std::vector<Amount> costs, lengths;  // Of arcs.
    std::vector<Amount> loads;
    std::vector<int64_t> room;  // The rings that each vertex may lie on.
    Amount capacity, perimeter;
    int least, most;  // The sites of a ring.
    bool odd;
    bool returns, crosses;  // Whether a ring may end where it began, and at another gateway.
    bool limited;           // Whether the room at a gateway can run out.
    // Each site takes a step or more, and no ring takes over `most_steps`.
    std::vector<int32_t> steps;
    int most_steps;

    Vertex size() const { return graph.size(); }
    bool homed() const { return site_count < size(); }
    bool is_gateway(Vertex v) const { return v >= site_count; }
    bool is_row(Vertex v) const { return limited || !is_gateway(v); }
    bool accepts(int sites) const { return least <= sites && sites <= most && (!odd || sites % 2); }

    // -1 if there is no link.
    int64_t arc(Vertex u, Vertex v) const {
        if (graph.degree(u) == size() - 1) return u == v ? -1 : graph.offsets[u] + v - (v > u);
        const int64_t place = graph.arc(u, v);
        return place < graph.offsets[u + 1] && graph.targets[place] == v ? place : -1;
    }
    size_t link_count(Ring ring) const { return ring.size() - is_gateway(ring.back()); }
    Amount cost(Ring ring) const {
        Amount total = 0;
        for (size_t i = 0; i < link_count(ring); ++i)
            total += costs[arc(ring[i], ring[(i + 1) % ring.size()])];
        return total;
    }
};

// What a plan is to have the most of. A ring gains for itself and its vertices, less its cost.
struct Aim {
    std::vector<Amount> of_vertices;
    Amount of_ring;
    bool costed;

    Amount gain(const Layout& layout, Ring ring) const {
        Amount total = of_ring - (costed ? layout.cost(ring) : 0);
        for (Vertex v : ring) total += of_vertices[v];
        return total;
    }
};

}  // namespace cyclepack::rings
