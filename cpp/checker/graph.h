// The graph that a certificate's steps take apart, and what is packed in it.
// Nothing in this folder is shared with the solver. docs/certificates.md defines the steps.
#pragma once

#include <algorithm>
#include <climits>
#include <cstdint>
#include <functional>
#include <span>
#include <stdexcept>
#include <vector>

namespace checker {

// The caller sees to it that vertices are in range, and that no sum of values reaches 2^62.
using Value = int64_t;
using Vertices = std::span<const int>;
using Values = std::span<const Value>;

struct Rejected : std::runtime_error {
    using std::runtime_error::runtime_error;
};

inline void require(bool holds, const char* otherwise) {
    if (!holds) throw Rejected(otherwise);
}

// An item is a cycle of an accepted length or, for degree deletion, a vertex that is kept.
struct Problem {
    bool deletion, weighted, odd;
    int least, most;
    std::function<void()> poll;  // May throw: at Ctrl-C, or when time or memory is used up.
    int64_t stars_done = 0, work = 0;

    bool accepts(int length) const {
        return least <= length && length <= most && (!odd || length % 2);
    }
    // Each cycle is worth 1, whatever its vertices.
    bool counts_cycles() const { return !deletion && !weighted; }
    // Some optimum then has no chords: one leaves a shorter cycle, an odd one if the first was odd.
    bool chordless() const { return counts_cycles() && least == 3; }
    bool any_length() const { return chordless() && most == INT_MAX; }

    void spend(size_t steps) {
        if ((work += int64_t(steps)) > 1 << 20) work = 0, poll();
    }
};

// The edges of a hidden vertex are not known, but all lie within its crowd. In their place, one
// hidden vertex of each crowd is joined to all the crowd's other vertices. So no path is longer
// here than it truly is, if the hidden vertices of a crowd are taken as one.
enum Sight : int8_t { plain, in_crowd, hidden };

struct Graph {
    std::vector<std::vector<int>> rows;  // The neighbours of each vertex, sorted.
    std::vector<int8_t> sight, gone;

    explicit Graph(size_t size) : rows(size), sight(size), gone(size), places_(size, -1) {}

    int size() const { return int(rows.size()); }
    int degree(int v) const { return int(rows[v].size()); }
    bool joined(int u, int v) const { return std::ranges::binary_search(rows[u], v); }

    void link(int u, int v) {
        rows[u].insert(std::ranges::lower_bound(rows[u], v), v);
        rows[v].insert(std::ranges::lower_bound(rows[v], u), u);
    }
    void unlink(int u, int v) { std::erase(rows[u], v), std::erase(rows[v], u); }

    // `keep` must give the same answer for both directions of an edge.
    void keep_edges(auto keep) {
        for (int v = 0; v < size(); ++v) std::erase_if(rows[v], [&](int u) { return !keep(v, u); });
    }

    // A later step may still name them. They then have no edges, and lower no optimum.
    void remove(Vertices vertices) {
        for (int v : vertices) gone[v] = true;
        for (int v : vertices) {
            for (int u : rows[v])
                if (!gone[u]) rows[u].erase(std::ranges::lower_bound(rows[u], v));
            rows[v] = std::vector<int>();
        }
    }

    // Its vertex i is vertices[i].
    Graph induced(Vertices vertices) {
        Graph piece(vertices.size());
        for (int i = 0; i < piece.size(); ++i) {
            require(places_[vertices[i]] < 0, "a vertex is listed twice");
            places_[vertices[i]] = i, piece.sight[i] = sight[vertices[i]];
        }
        for (int i = 0; i < piece.size(); ++i) {
            piece.rows[i].reserve(rows[vertices[i]].size());
            for (int u : rows[vertices[i]])
                if (places_[u] >= 0) piece.rows[i].push_back(places_[u]);
            std::ranges::sort(piece.rows[i]);
        }
        for (int v : vertices) places_[v] = -1;
        return piece;
    }

    // For each vertex, the least one of its component.
    std::vector<int> components() const {
        std::vector<int> labels(size(), -1), stack;
        for (int root = 0; root < size(); ++root) {
            if (labels[root] >= 0) continue;
            for (labels[root] = root, stack = {root}; !stack.empty();) {
                const int v = stack.back();
                stack.pop_back();
                for (int u : rows[v])
                    if (labels[u] < 0) labels[u] = root, stack.push_back(u);
            }
        }
        return labels;
    }

private:
    std::vector<int> places_;  // -1 between calls of induced().
};

}  // namespace checker
