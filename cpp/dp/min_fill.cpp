#include "dp/min_fill.h"

#include <queue>

#include "engine/parallel.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

// The graph under elimination, with each vertex's fill kept up to date edge by edge.
class FillGraph {
public:
    template <class IsHub>
    FillGraph(const Graph& graph, IsHub is_hub, const Budget& budget)
        : rows(graph.size()), fill(graph.size()), stamps_(graph.size()) {
        constexpr Vertex stride = 1024;
        const size_t runs = (size_t(graph.size()) + stride - 1) / stride;
        auto for_each_vertex = [&](auto make_scratch, auto task) {
            parallel_for(runs, make_scratch, [&](auto& scratch, size_t run) {
                const Vertex first = Vertex(run) * stride;
                for (Vertex v = first; v < std::min(first + stride, graph.size()); ++v)
                    if (v % 64 == 63 && budget.expired()) return;
                    else task(scratch, v);
            });
        };
        for_each_vertex([] { return 0; },
                        [&](int, Vertex v) {
                            if (is_hub(v)) return;
                            rows[v].assign(graph[v].begin(), graph[v].end());
                            std::erase_if(rows[v], is_hub);
                        });
        for_each_vertex([&] { return std::vector<Vertex>(rows.size(), -1); },
                        [&](auto& next_to, Vertex v) {
                            for (Vertex u : rows[v]) next_to[u] = v;
                            int64_t arcs = 0, degree = int64_t(rows[v].size());
                            for (Vertex u : rows[v])
                                for (Vertex w : rows[u]) arcs += next_to[w] == v;
                            fill[v] = (degree * (degree - 1) - arcs) / 2;
                        });
    }

    // Appends the vertices whose fill has changed.
    void eliminate(Vertex v, std::vector<Vertex>& changed) {
        const auto& clique = rows[v];
        for (size_t i = 0; fill[v] > 0 && i < clique.size(); ++i) {
            mark_neighbours(clique[i]);
            for (size_t j = i + 1; j < clique.size(); ++j)
                if (!marked(clique[j])) add_edge(clique[i], clique[j], changed);
        }
        for (Vertex u : clique) {
            fill[u] -= int64_t(rows[u].size() - clique.size());
            *std::ranges::find(rows[u], v) = rows[u].back();
            rows[u].pop_back();
            changed.push_back(u);
        }
        rows[v] = std::vector<Vertex>();
    }

    std::vector<std::vector<Vertex>> rows;
    std::vector<int64_t> fill;

private:
    void mark_neighbours(Vertex v) {
        ++stamp_;
        for (Vertex u : rows[v]) stamps_[u] = stamp_;
    }
    bool marked(Vertex v) const { return stamps_[v] == stamp_; }

    // The neighbours of a are marked.
    void add_edge(Vertex a, Vertex b, std::vector<Vertex>& changed) {
        int64_t common = 0;
        for (Vertex c : rows[b])
            if (marked(c)) ++common, --fill[c], changed.push_back(c);
        fill[a] += int64_t(rows[a].size()) - common;
        fill[b] += int64_t(rows[b].size()) - common;
        rows[a].push_back(b);
        rows[b].push_back(a);
        stamps_[b] = stamp_;
    }

    std::vector<uint64_t> stamps_;
    uint64_t stamp_ = 0;
};

}  // namespace

std::vector<Vertex> min_fill_order(const Graph& graph, Vertex first_late, int widest, uint64_t seed,
                                   const Budget& budget) {
    constexpr uint64_t gone = ~0ULL;
    // Each neighbour of a hub would cost a pass over all the others. So hubs wait, unseen, to the
    // end.
    auto is_hub = [&](Vertex v) { return graph.degree(v) > 512 && v < first_late; };
    FillGraph remaining(graph, is_hub, budget);
    if (budget.expired()) return {};
    std::vector<uint64_t> keys(graph.size(), gone);
    using Entry = std::pair<uint64_t, Vertex>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    auto key = [&](Vertex v) {
        uint64_t score = uint64_t(remaining.fill[v]) * 4 + remaining.rows[v].size();
        if (is_hub(v)) score = uint64_t(1) << 46;
        return score << 16 | (scramble(scramble(seed) + uint64_t(v)) & 0xffff);
    };
    for (Vertex v = 0; v < first_late; ++v) queue.emplace(keys[v] = key(v), v);
    std::vector<Vertex> order, changed;
    std::vector<int64_t> waiting;
    for (Vertex v = first_late; v < graph.size(); ++v)
        waiting.push_back(std::ranges::lower_bound(graph[v], v) - graph[v].begin());
    size_t eliminated = 0, steps = 0;
    while (!queue.empty()) {
        auto [queued, v] = queue.top();
        queue.pop();
        if (queued != keys[v]) continue;
        // A key that has risen is queued anew only now, which saves most of the queue's work.
        if (key(v) > queued) {
            queue.emplace(keys[v] = key(v), v);
            continue;
        }
        if (int(remaining.rows[v].size()) > widest) return {};
        if (++steps % 64 == 0 && budget.expired()) return {};
        keys[v] = gone;
        changed.clear();
        for (order.push_back(v); eliminated < order.size(); ++eliminated) {
            Vertex next = order[eliminated];
            remaining.eliminate(next, changed);
            for (Vertex u : graph[next])
                if (u >= first_late && u > next && --waiting[u - first_late] == 0)
                    order.push_back(u);
        }
        for (Vertex u : changed)
            if (keys[u] != gone && key(u) < keys[u]) queue.emplace(keys[u] = key(u), u);
    }
    return order;
}

}  // namespace cyclepack
