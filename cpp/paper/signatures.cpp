#include "paper/signatures.h"

#include <limits>

namespace cyclepack::refined {

Links::Links(const Graph& graph, std::span<const int32_t> homes, size_t node_count, int least_fan,
             Cycles cycles)
    : cycles(cycles),
      members(node_count),
      exits(node_count),
      graph_(graph),
      homes_(homes),
      reach_(graph.size(), {std::numeric_limits<int32_t>::max(), 0}),
      degrees_(graph.size()),
      reached_from_(graph.size()) {
    for (Vertex v = 0; v < graph.size(); ++v) members[homes[v]].push_back(v);
    auto rank = [&](Vertex v) { return std::pair(members[homes[v]].size(), homes[v]); };
    auto link = [&](Vertex x, Label other, std::span<const Vertex> fan) {
        for (Label end : {x, other}) {
            exits[leaf(end)].push_back(Arc(ends_.size()));
            ends_.push_back(end);
        }
        fans_.add(fan);
    };
    std::vector<Vertex> larger;
    for (Vertex x = 0; x < graph.size(); ++x) {
        auto& [first, last] = reach_[x];
        if (members[homes[x]].size() > 1) first = last = homes[x];
        larger.clear();
        for (Vertex u : graph[x]) {
            first = std::min(first, homes[u]), last = std::max(last, homes[u]);
            if (rank(u) > rank(x)) larger.push_back(u);
        }
        std::ranges::stable_sort(larger, {}, [&](Vertex u) { return homes[u]; });
        for (auto from = larger.begin(), to = from; from != larger.end(); from = to) {
            while (to != larger.end() && homes[*to] == homes[*from]) ++to;
            if (to - from >= std::max(least_fan, 2))
                link(x, graph.size() + homes[*from], {from, to});
            else std::for_each(from, to, [&](Vertex u) { link(x, u, {}); });
        }
    }
}

std::map<Vertex, int> Links::distances(Vertex x, int32_t avoided, int most, Meter& meter) const {
    std::map<Vertex, int> found{{x, 0}};
    std::vector<Vertex> queue{x};
    for (size_t i = 0; i < queue.size() && found[queue[i]] < most; ++i) {
        const Vertex v = queue[i];
        for (auto near : {graph_[v], std::span<const Vertex>(members[homes_[v]])}) {
            meter.spend(4 * near.size());
            for (Vertex u : near)
                if (homes_[u] != avoided && found.emplace(u, found[v] + 1).second)
                    queue.push_back(u);
        }
    }
    return found;
}

bool Links::closed_by_an_edge(Path path) const {
    const Label x = outer(path.first), y = outer(path.second);
    return cycles.chordless() && x != y && is_vertex(x) && is_vertex(y) && joined(x, y);
}

bool Links::may_close(Path path) const {
    const Label x = outer(path.first), y = outer(path.second);
    if (!is_vertex(x) || !is_vertex(y))
        return !cycles.length || path.count + 1 + (leaf(x) != leaf(y)) <= cycles.length;
    if (x == y) return cycles.accepts(path.count + 1);
    if (cycles.length && path.count + 3 - joined(x, y) > cycles.length) return false;
    if (!cycles.chordless()) return true;
    if (joined(x, y) && !cycles.accepts(path.count + 2)) return false;
    const Label u = inner(path.first), v = inner(path.second);
    return u == v || !is_vertex(u) || !is_vertex(v) || !(joined(u, y) || joined(v, x));
}

bool Links::fit(std::span<const Path> paths) const {
    bool fits = true;
    for (Path path : paths) {
        // A chordless cycle takes the edge between the two ends, which leaves no room for more.
        const int8_t load = closed_by_an_edge(path) ? 2 : 1;
        for (Arc arc : {path.first, path.second}) {
            const Label x = outer(arc);
            if (!fits || !is_vertex(x)) continue;
            const bool meets = degrees_[x] && outer(path.first) != outer(path.second);
            if (meets && cycles.chordless() && joined(reached_from_[x], inner(arc))) fits = false;
            if ((degrees_[x] += load) > 2) fits = false;
            reached_from_[x] = inner(arc);
        }
    }
    for (Path path : paths)
        for (Label x : {outer(path.first), outer(path.second)})
            if (is_vertex(x)) degrees_[x] = 0;
    return fits;
}

}  // namespace cyclepack::refined
