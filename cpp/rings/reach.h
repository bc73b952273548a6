// The sites that a ring through a gateway could pass, whatever its length.
#pragma once

#include "model/graph.h"

namespace cyclepack::rings {

// A ring leads from each of its sites to gateways by two paths that share no other site. So with
// all gateways taken as one root, the site lies in a block at the root that is more than one link.
inline std::vector<uint8_t> twice_reached(const Graph& graph, Vertex site_count) {
    std::vector<int32_t> depths(site_count), lows(site_count);
    std::vector<Vertex> order, parents(site_count, -1);
    std::vector<int64_t> next(graph.offsets.begin(), graph.offsets.begin() + site_count);
    auto gateways_at = [&](Vertex v) {
        return graph[v].end() - std::ranges::lower_bound(graph[v], site_count);
    };
    for (Vertex first = 0; first < site_count; ++first) {
        if (depths[first] || !gateways_at(first)) continue;
        depths[first] = 1, lows[first] = gateways_at(first) < 2, order.push_back(first);
        for (Vertex v = first; v >= 0;) {
            if (next[v] == graph.offsets[v + 1] - gateways_at(v)) {
                if (parents[v] >= 0) lows[parents[v]] = std::min(lows[parents[v]], lows[v]);
                v = parents[v];
            } else if (const Vertex w = graph.targets[next[v]++]; depths[w]) {
                lows[v] = std::min(lows[v], depths[w]);
            } else {
                depths[w] = depths[v] + 1, lows[w] = gateways_at(w) ? 0 : depths[w];
                parents[w] = v, order.push_back(v = w);
            }
        }
    }
    std::vector<uint8_t> reached(graph.size(), true);
    std::fill_n(reached.begin(), site_count, false);
    for (Vertex v : order)
        reached[v] = parents[v] < 0 ? !lows[v] : reached[parents[v]] && lows[v] < depths[v] - 1;
    return reached;
}

}  // namespace cyclepack::rings
