// Local rules. Each lowers the graph's optimum by no more than it pays.
#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>

#include "graph.h"

namespace checker {

// Every cycle lies in one block: a bridge, or a maximal 2-connected subgraph.
class Blocks {
public:
    explicit Blocks(const Graph& graph) : depth_(graph.size(), -1), block_(graph.size()) {
        // Depth first. `low` is the least depth that an edge from a vertex's subtree reaches.
        std::vector<int> order, parent(graph.size(), -1), low(graph.size()), tried(graph.size());
        for (int root = 0; root < graph.size(); ++root) {
            if (depth_[root] >= 0) continue;
            depth_[root] = 0;
            for (int v = root; v >= 0;) {
                if (tried[v] == graph.degree(v)) {
                    if (parent[v] >= 0) low[parent[v]] = std::min(low[parent[v]], low[v]);
                    v = parent[v];
                } else if (const int u = graph.rows[v][tried[v]++]; depth_[u] >= 0) {
                    low[v] = std::min(low[v], depth_[u]);
                } else {
                    parent[u] = v, low[u] = depth_[u] = depth_[v] + 1, order.push_back(u), v = u;
                }
            }
        }
        for (int v : order) {
            const bool begins = low[v] >= depth_[parent[v]];
            block_[v] = begins ? int(blocks_.size()) : block_[parent[v]];
            if (begins) blocks_.emplace_back();
            Block& block = blocks_[block_[v]];
            ++block.size;
            for (int u : graph.rows[v]) {
                if (depth_[u] > depth_[v]) continue;
                block.has_odd_cycle |= (depth_[u] + depth_[v]) % 2 == 0;
                block.has_hidden |= graph.sight[u] == hidden || graph.sight[v] == hidden;
            }
        }
    }

    bool useless(int u, int v, const Problem& problem) const {
        const Block& block = blocks_[block_[depth_[u] > depth_[v] ? u : v]];
        const bool only_odd = problem.odd || (problem.least == problem.most && problem.least % 2);
        return !block.has_hidden &&
               (block.size < problem.least || (only_odd && !block.has_odd_cycle));
    }

private:
    struct Block {
        int size = 1;
        bool has_odd_cycle = false, has_hidden = false;
    };
    std::vector<int> depth_, block_;  // The block is that of the edge to the parent.
    std::vector<Block> blocks_;
};

class Rules {
public:
    Rules(Graph& graph, Problem& problem) : graph_(graph), problem_(problem) {}

    // One letter for each move, which takes its vertices from the list. Returns what they pay.
    Value apply(const std::string& letters, Vertices vertices) {
        for (size_t i = 0; i < letters.size(); ++i) {
            const char letter = letters[i];
            // Two vertices less keep a cycle's parity, so for odd cycles these come in pairs.
            const bool paired = letter == 'c' && problem_.odd && letters[i + 1] == 'c';
            const size_t count = letter == 't'                              ? 3
                                 : letter == 'b' || letter == 'e' || paired ? 2
                                                                            : 1;
            require(count <= vertices.size(), "the moves lack vertices");
            if (!move(letter, vertices.first(count)))
                throw Rejected("move " + std::to_string(i) + " does not apply at vertex " +
                               std::to_string(vertices[0]));
            vertices = vertices.subspan(count), i += paired;
        }
        require(vertices.empty(), "the moves leave vertices over");
        return paid_;
    }

private:
    bool move(char letter, Vertices at) {
        const bool cycles = !problem_.deletion;
        // Only the searches for a cycle through an edge allow for the edges that are not known.
        const Sight allowed = cycles && (letter == 'b' || letter == 'e') ? in_crowd : plain;
        for (int v : at) {
            problem_.spend(16 + graph_.degree(v));
            if (graph_.sight[v] > allowed || std::ranges::count(at, v) > 1) return false;
        }
        if (at.size() == 2 && !graph_.joined(at[0], at[1])) return false;
        if (letter != 'b') blocks_.reset();
        switch (letter) {
            // A vertex is in one item at most.
            case 'p':
                return !problem_.weighted && remove(at, 1);
            // A leaf is on no cycle.
            case 'v':
                return (cycles ? graph_.degree(at[0]) < 2 : is_hub(at[0])) && remove(at, 0);
            // With an edge less, no fewer vertices can be kept.
            case 'e':
                return (!cycles || !may_be_on_cycle(at[1], at[0])) && unlink(at);
            case 'b':
                return cycles && in_useless_block(at[0], at[1]) && unlink(at);
            case 't':
                return problem_.counts_cycles() && meets_one_cycle(at) && remove(at, 1);
            case 'c':
                return problem_.any_length() && at.size() == 1u + problem_.odd && bypass(at);
            default:
                return false;
        }
    }

    bool remove(Vertices at, Value price) { return graph_.remove(at), paid_ += price, true; }
    bool unlink(Vertices at) { return graph_.unlink(at[0], at[1]), true; }

    // A row of such moves is judged by the blocks before the first: they make no new cycle.
    bool in_useless_block(int u, int v) {
        if (!blocks_) blocks_.emplace(graph_), problem_.spend(16 * size_t(graph_.size()));
        return blocks_->useless(u, v, problem_);
    }

    // The rest of a cycle through an edge is a path of fewer than `most` edges between its ends.
    // For short cycles, all such paths are tried. One with a hidden vertex may be of any length.
    bool may_be_on_cycle(int from, int to) {
        std::unordered_map<int, int> distances{{to, 0}};
        std::vector<int> queue{to}, path{from};
        for (size_t i = 0; i < queue.size() && distances[queue[i]] < problem_.most - 2; ++i) {
            problem_.spend(16 * graph_.rows[queue[i]].size());
            for (int u : graph_.rows[queue[i]])
                if (u != from && distances.emplace(u, distances[queue[i]] + 1).second)
                    queue.push_back(u);
        }
        auto goes_on = [&](auto& self) -> bool {
            const int length = int(path.size()) + 1;
            problem_.spend(16 * graph_.rows[path.back()].size());
            for (int u : graph_.rows[path.back()]) {
                if (u == to && problem_.accepts(length)) return true;
                if (u == to || !distances.contains(u) || length + distances[u] > problem_.most)
                    continue;
                if (std::ranges::count(path, u)) continue;
                if (graph_.sight[u] == hidden || problem_.most > 16) return true;
                if (path.push_back(u); self(self)) return true;
                path.pop_back();
            }
            return false;
        };
        return goes_on(goes_on);
    }

    // Of two disjoint cycles that meet three vertices, one holds just one of them, and two of its
    // outer neighbours. The other holds another such vertex, or both others and an outer neighbour
    // of each. That takes three outer vertices or more.
    bool meets_one_cycle(Vertices three) const {
        std::set<int> outer;
        std::array<int, 3> exits{};
        for (int i : {0, 1, 2})
            for (int u : graph_.rows[three[i]])
                if (!std::ranges::count(three, u)) outer.insert(u), ++exits[i];
        std::ranges::sort(exits);
        return outer.size() < 3 || exits[2] < 2 || (exits[1] < 2 && exits[0] < 1);
    }

    // The cycles through a path of vertices of degree 2 become those through a new edge between
    // its outer neighbours.
    bool bypass(Vertices path) {
        std::vector<int> ends;
        for (int v : path) {
            if (graph_.degree(v) != 2) return false;
            for (int u : graph_.rows[v])
                if (!std::ranges::count(path, u)) ends.push_back(u);
        }
        if (ends[0] == ends[1] || graph_.joined(ends[0], ends[1])) return false;
        graph_.remove(path), graph_.link(ends[0], ends[1]);
        return true;
    }

    // Three neighbours reach no further than v does. Were v kept, one of them would not be, and
    // could be kept in its place.
    bool is_hub(int v) {
        return 3 <= std::ranges::count_if(graph_.rows[v], [&](int u) {
                   problem_.spend(graph_.rows[u].size());
                   auto near = [&](int w) { return w == v || graph_.joined(v, w); };
                   return graph_.sight[u] == plain && std::ranges::all_of(graph_.rows[u], near);
               });
    }

    Graph& graph_;
    Problem& problem_;
    std::optional<Blocks> blocks_;
    Value paid_ = 0;
};

}  // namespace checker
