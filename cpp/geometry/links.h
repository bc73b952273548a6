// The edges of a SiteTree one at a time, with their lengths, less those that are blocked.
#pragma once

#include <limits>

#include "geometry/site_tree.h"
#include "model/graph.h"

namespace cyclepack::geometry {

constexpr double unjoined = std::numeric_limits<double>::infinity();

class Links {
public:
    // `blocked`, if given, has a row for each position.
    Links(SiteTree& tree, const Graph* blocked);

    Vertex size() const { return Vertex(tree_.sites.size()); }

    // On the sphere, of the chord.
    double distance(Vertex u, Vertex v) const {
        return std::sqrt(rule_.squared_distance(tree_.sites[u], tree_.sites[v]));
    }

    // The distance, or `unjoined`.
    double length(Vertex u, Vertex v) const {
        const double squared = rule_.squared_distance(tree_.sites[u], tree_.sites[v]);
        return joined(u, v, squared) ? std::sqrt(squared) : unjoined;
    }

    // For each site, up to `most` of its nearest neighbours, the nearest first.
    Packing nearest(size_t most) const;

private:
    using Found = std::vector<std::pair<double, Vertex>>;

    bool joined(Vertex u, Vertex v, double squared) const {
        const Site &p = tree_.sites[u], &q = tree_.sites[v];
        if (squared > band_.outer) return false;
        if (squared > band_.inner && rule_.judge(p, q) != Verdict::joined) return false;
        return !blocked_ || !blocked_->adjacent(p.position, q.position);
    }

    void gather(Vertex v, const Box& box, const Node& node, size_t most, Found& found) const;

    SiteTree& tree_;
    Rule& rule_;
    const Graph* blocked_;
    Band band_{};  // It holds for every pair.
};

}  // namespace cyclepack::geometry
