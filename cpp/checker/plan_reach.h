// The sites that no ring through a gateway can pass.
#pragma once

#include "graph.h"

namespace checker {

// Vertex 0 stands for all gateways, and a site has one link to it for each. A ring is then a cycle
// through vertex 0, so its sites are in a block of two links or more that holds vertex 0.
inline std::vector<int8_t> on_cycles_through_zero(int count, Vertices tails, Vertices heads) {
    std::vector<std::vector<int>> links(count);
    for (size_t i = 0; i < tails.size(); ++i)
        links[tails[i]].push_back(int(i)), links[heads[i]].push_back(int(i));
    struct Visit {
        int vertex, by;
        size_t done, waiting;
    };
    std::vector<int> times(count), earliest(count), waiting;
    std::vector<int8_t> on_cycle(count);
    std::vector<Visit> path{{0, -1, 0, 0}};
    for (int clock = times[0] = earliest[0] = 1; !path.empty();) {
        const Visit here = path.back();
        const int v = here.vertex;
        if (here.done < links[v].size()) {
            const int link = links[v][path.back().done++], w = tails[link] + heads[link] - v;
            if (link == here.by) continue;
            if (times[w]) earliest[v] = std::min(earliest[v], times[w]);
            else {
                times[w] = earliest[w] = ++clock;
                path.push_back({w, link, 0, waiting.size()}), waiting.push_back(w);
            }
            continue;
        }
        path.pop_back();
        if (path.empty()) break;
        const int parent = path.back().vertex;
        earliest[parent] = std::min(earliest[parent], earliest[v]);
        if (earliest[v] < times[parent]) continue;
        // What waits from v on is a block, with the parent.
        for (; waiting.size() > here.waiting; waiting.pop_back())
            on_cycle[waiting.back()] = earliest[v] == times[0];
    }
    return on_cycle;
}

}  // namespace checker
