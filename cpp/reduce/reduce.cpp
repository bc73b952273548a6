#include "reduce/reduce.h"

#include <array>
#include <stdexcept>

#include "reduce/blocks.h"
#include "reduce/detours.h"

namespace cyclepack {
namespace {

class Reducer {
public:
    Reducer(const Graph& graph, std::span<const bool> incomplete, Items items,
            const std::vector<std::string>& rules, const Budget& budget)
        : graph_(graph),
          gone_(graph.size()),
          queued_(graph.size()),
          near_(graph.size()),
          incomplete_(incomplete),
          items_(items),
          budget_(budget) {
        for (Vertex v = graph.size(); v-- > 0;) revisit(v);
        for (const auto& rule : rules) {
            if (rule == "leaves") local_rules_.push_back(&Reducer::drop_leaf);
            else if (rule == "lone-triangles") local_rules_.push_back(&Reducer::take_lone_triangle);
            else if (rule == "chains") local_rules_.push_back(&Reducer::shorten_chain);
            else if (rule == "chain-pairs") local_rules_.push_back(&Reducer::shorten_chain_by_two);
            else if (rule == "slack-edges") local_rules_.push_back(&Reducer::drop_slack_edges);
            else if (rule == "hubs") local_rules_.push_back(&Reducer::delete_hub);
            else if (rule == "bridges") bridges_ = true;
            else if (rule == "even-blocks") even_blocks_ = true;
            else if (rule == "far-edges") far_edges_ = true;
            else throw std::invalid_argument("unknown reduction: " + rule);
        }
    }

    Reduced run() {
        // Each sweep over the blocks takes linear time, so a graph that yields slowly is let go.
        constexpr int most_sweeps = 6;
        apply_local_rules();
        if (far_edges_) drop_far_edges(), apply_local_rules();
        for (int sweep = 0; sweep < most_sweeps && (bridges_ || even_blocks_); ++sweep) {
            if (budget_.expired()) break;
            const bool yielding = drop_useless_blocks();
            apply_local_rules();
            if (!yielding) break;
        }
        std::vector<Vertex> names(size());
        for (Vertex v = 0; v < size(); ++v)
            if (!gone_[v])
                names[v] = Vertex(result_.vertices.size()), result_.vertices.push_back(v);
        for (Vertex v : result_.vertices) {
            auto& targets = result_.graph.targets;
            for (Vertex u : row(v)) targets.push_back(names[u]);
            std::sort(targets.end() - degree(v), targets.end());
            result_.graph.end_row();
        }
        return std::move(result_);
    }

private:
    // A vertex with fewer than two neighbours is on no cycle.
    bool drop_leaf(Vertex v) {
        if (degree(v) >= 2) return false;
        note(Move::drop_vertex, {v}), remove(v);
        return true;
    }

    // If no two disjoint cycles meet a triangle, it can stand in for the one that does. Of two, one
    // holds a single corner and two outer neighbours of it. The other holds another such corner, or
    // both other corners and an outer neighbour of each. That is three outer vertices or more.
    bool take_lone_triangle(Vertex v) {
        constexpr int most_degree = 4;
        if (degree(v) > most_degree) return false;
        for (Vertex a : row(v)) {
            if (degree(a) > most_degree || incomplete_[a]) continue;
            for (Vertex b : row(v)) {
                if (b == a || incomplete_[b] || !adjacent(a, b)) continue;
                std::array corners{v, a, b};
                std::array outer{degree(v) - 2, degree(a) - 2, degree(b) - 2};
                std::ranges::sort(outer);
                bool shared = outer[2] >= 2 && (outer[1] >= 2 || outer[0] >= 1);
                if (shared && (outer[2] > 2 || neighbourhood_size(corners) > 5)) continue;
                note(Move::take, {v, a, b});
                for (Vertex corner : corners) remove(corner);
                return true;
            }
        }
        return false;
    }

    // The cycles through a vertex of degree two are those through the edge that bypasses it.
    bool shorten_chain(Vertex v) {
        if (degree(v) != 2 || adjacent(row(v)[0], row(v)[1])) return false;
        bypass(v);
        return true;
    }

    // The same for two in a row, which keeps the parity of every cycle.
    bool shorten_chain_by_two(Vertex v) {
        if (degree(v) != 2) return false;
        for (int side : {0, 1}) {
            Vertex u = row(v)[side], a = row(v)[1 - side];
            if (degree(u) != 2 || incomplete_[u]) continue;
            Vertex b = row(u)[row(u)[0] == v];
            if (a == b || adjacent(a, b)) continue;
            bypass(v), bypass(u);
            return true;
        }
        return false;
    }

    // For degree deletion: an edge between vertices of degree at most two can push neither over the
    // limit, and a vertex with no edges is kept.
    bool drop_slack_edges(Vertex v) {
        if (degree(v) > 2) return false;
        drop_edges(v, Move::drop_edge, [&](Vertex u) { return degree(u) <= 2 && !incomplete_[u]; });
        if (degree(v)) return false;
        note(Move::take, {v});
        remove(v);
        return true;
    }

    // For degree deletion: a vertex can go if three of its neighbours reach no further than it
    // does. Were it kept, one of the three would not be, and could be kept in its place.
    bool delete_hub(Vertex v) {
        constexpr int most_degree = 1024;
        if (degree(v) < 3 || degree(v) > most_degree) return false;
        auto mark = [&](bool near) {
            near_[v] = near;
            for (Vertex u : row(v)) near_[u] = near;
        };
        mark(true), work_ += degree(v) * degree(v);
        int followers = 0;
        for (Vertex u : row(v))
            followers += followers < 3 && degree(u) <= degree(v) && !incomplete_[u] &&
                         std::ranges::all_of(row(u), [&](Vertex w) { return near_[w]; });
        mark(false);
        if (followers == 3) note(Move::drop_vertex, {v}), remove(v);
        return followers == 3;
    }

    // A cycle lies in one block, which has at least its vertices, and is not bipartite if it is
    // odd. Two hubs, joined to all incomplete vertices, stand for whatever paths the graph does not
    // show.
    bool drop_useless_blocks() {
        Graph graph;
        const Vertex hub = size();
        for (Vertex v = 0; v < size(); ++v) {
            graph.targets.insert(graph.targets.end(), row(v).begin(), row(v).end());
            if (incomplete_[v]) graph.targets.insert(graph.targets.end(), {hub, hub + 1});
            graph.end_row();
        }
        for (Vertex other : {hub + 1, hub}) {
            for (Vertex v = 0; v < size(); ++v)
                if (incomplete_[v]) graph.targets.push_back(v);
            graph.targets.push_back(other);
            graph.end_row();
        }
        const Blocks blocks(graph);
        const int32_t hidden = blocks.of_edge(hub, hub + 1);
        for (Vertex v = 0; v < size(); ++v) {
            drop_edges(v, Move::drop_block_edge, [&](Vertex u) {
                int32_t block = blocks.of_edge(u, v);
                return block != hidden && ((bridges_ && blocks.sizes[block] < items_.least) ||
                                           (even_blocks_ && !blocks.has_odd_cycle[block]));
            });
        }
        return queue_.size() > size_t(size()) / 200;
    }

    // An edge can go if it has no detour that makes a cycle of a length that counts.
    void drop_far_edges() {
        Detours detours(graph_, incomplete_, items_);
        for (Vertex v = 0; v < size() && !expired(); ++v) {
            detours.aim_at(v);
            drop_edges(v, Move::drop_edge, [&](Vertex u) {
                return u > v && !expired() && !detours.may_exist(u, work_);
            });
        }
    }

    bool expired() {
        if (work_ > 1 << 16) work_ = 0, expired_ = budget_.expired();
        return expired_;
    }

    void apply_local_rules() {
        for (; !queue_.empty() && !expired(); work_ += 16) {
            Vertex v = queue_.back();
            queue_.pop_back();
            queued_[v] = false;
            if (gone_[v] || incomplete_[v]) continue;
            for (auto rule : local_rules_)
                if ((this->*rule)(v)) break;
        }
    }

    Vertex size() const { return graph_.size(); }
    int degree(Vertex v) const { return graph_.degree(v); }
    std::span<const Vertex> row(Vertex v) const { return graph_[v]; }
    bool adjacent(Vertex u, Vertex v) { return graph_.adjacent(u, v, work_); }
    void note(Move move, std::initializer_list<Vertex> vertices) {
        result_.moves.push_back(int8_t(move)), result_.moved.add(vertices);
    }
    void revisit(Vertex v) {
        if (!queued_[v]) queued_[v] = true, queue_.push_back(v);
    }
    template <class Useless>
    void drop_edges(Vertex v, Move move, Useless useless) {
        for (int i = degree(v); i-- > 0;)
            if (Vertex u = row(v)[i]; useless(u))
                note(move, {v, u}), graph_.drop_edge(v, i), revisit(u), revisit(v);
    }
    void remove(Vertex v) {
        for (Vertex u : row(v)) revisit(u);
        while (degree(v)) graph_.drop_edge(v, degree(v) - 1), ++work_;
        gone_[v] = true;
    }
    void bypass(Vertex v) {
        Vertex a = row(v)[0], b = row(v)[1];
        graph_.bypass(v), gone_[v] = true;
        revisit(a), revisit(b);
        note(Move::bypass, {a, v, b});
    }
    // With the corners themselves.
    size_t neighbourhood_size(const std::array<Vertex, 3>& corners) {
        scratch_.clear();
        for (Vertex corner : corners)
            for (Vertex u : row(corner))
                if (!std::ranges::count(scratch_, u)) scratch_.push_back(u);
        return scratch_.size();
    }

    ShrinkingGraph graph_;
    std::vector<Vertex> queue_, scratch_;
    std::vector<bool> gone_, queued_;
    std::vector<uint8_t> near_;
    std::span<const bool> incomplete_;
    Items items_;
    const Budget& budget_;
    int64_t work_ = 0;  // Since the budget was last asked.
    bool expired_ = false;
    std::vector<bool (Reducer::*)(Vertex)> local_rules_;
    bool bridges_ = false, even_blocks_ = false, far_edges_ = false;
    Reduced result_;
};

}  // namespace

Reduced reduce(const Graph& graph, std::span<const bool> incomplete, Items items,
               const std::vector<std::string>& rules, const Budget& budget) {
    return Reducer(graph, incomplete, items, rules, budget).run();
}

Packing undo_bypasses(const Packing& packing, std::span<const Vertex> bypasses,
                      Vertex vertex_count) {
    std::vector<Vertex> next(vertex_count, -1);
    for (size_t i = 0; i < packing.size(); ++i)
        for (Vertex previous = packing[i].back(); Vertex v : packing[i])
            next[previous] = v, previous = v;
    for (size_t i = bypasses.size(); i >= 3; i -= 3) {
        Vertex a = bypasses[i - 3], v = bypasses[i - 2], b = bypasses[i - 1];
        if (next[b] == a) std::swap(a, b);
        if (next[a] == b) next[a] = v, next[v] = b;
    }
    Packing lifted;
    for (size_t i = 0; i < packing.size(); ++i) {
        Vertex v = packing[i][0];
        do lifted.vertices.push_back(v);
        while ((v = next[v]) != packing[i][0]);
        lifted.end_item();
    }
    return lifted;
}

}  // namespace cyclepack
