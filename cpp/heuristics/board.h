// A packing of cycles under change, and the search for a cycle among its free vertices.
#pragma once

#include "engine/random.h"
#include "heuristics/search.h"

namespace cyclepack {

class Board {
public:
    using Cycle = std::vector<Vertex>;

    explicit Board(const Zone& zone);

    bool is_free(Vertex v) const { return cells_[v].owner == free; }
    // A name for the cycle that holds v, or a negative number if none does.
    Vertex owner(Vertex v) const { return cells_[v].owner; }
    Vertex next(Vertex v) const { return cells_[v].next; }
    Vertex previous(Vertex v) const { return cells_[v].previous; }
    int free_degree(Vertex v) const { return cells_[v].free_degree; }
    const std::vector<Vertex>& free_vertices() const { return free_vertices_; }
    int64_t count() const { return count_; }

    // Of the cycle through v, but no more than `most`.
    int length(Vertex v, int most) {
        int length = 1;
        for (Vertex u = next(v); u != v && length < most; u = next(u)) ++length;
        work += length / 4;
        return length;
    }
    Vertex random_neighbour(Vertex v) {
        return graph_.degree(v) ? graph_[v][random.below(graph_.degree(v))] : v;
    }
    // Not all of a hub's.
    std::span<const Vertex> some_neighbours(Vertex v) {
        auto row = graph_[v];
        if (row.size() > hub_degree)
            row = row.subspan(random.below(row.size() - hub_degree + 1), hub_degree);
        work += double(row.size()) / 4;
        return row;
    }

    void place(std::span<const Vertex> cycle);
    // Frees the cycle through v, and lists it.
    void lift(Vertex v, Cycle& cycle);
    Packing packing() const;

    // Adds cycles greedily, the short ones first.
    void fill(const Budget& budget);

    // Each finds a cycle of free vertices that the problem accepts. This one prefers corners with
    // few free neighbours, which would be the hardest to use otherwise.
    bool find_triangle(Vertex v, Cycle& cycle);
    // A short one through v or near it, looking at no more than `reach` vertices.
    bool find_cycle(Vertex v, size_t reach, Cycle& cycle);

    // Marks v's neighbours, until the next call.
    void mark_neighbours(Vertex v);
    bool marked(Vertex v) const { return cells_[v].mark == mark_; }

    Random random;
    double work = 0;

private:
    static constexpr Vertex free = -1, unset = -2;
    static constexpr size_t hub_degree = 256;
    struct Cell {
        Vertex owner = unset, next = -1, previous = -1;
        int32_t free_degree = 0;
        int32_t place = -1;  // Among the free vertices.
        uint32_t mark = 0;
        int32_t depth = -1;  // During a search, with the parent.
        Vertex parent = -1;
    };

    // After a failed find_cycle, the vertices from which another would be in vain: all that it
    // looked at if it saw their whole component, or else the nearest, which would see much the
    // same.
    std::span<const Vertex> barren() const { return std::span(reached_).first(barren_); }
    void set_owner(Vertex v, Vertex owner);
    void fill_within(size_t reach, const Budget& budget);
    bool find_shortest(Vertex root, size_t reach, Cycle& cycle);
    bool find_with_chords(Vertex root, int longest, size_t reach, Cycle& cycle);
    bool grow_tree(Vertex root, size_t reach, int longest, Cycle* cycle);
    bool trace(Vertex root, int longest, size_t steps, Cycle& cycle);

    const Graph& graph_;
    Items items_;
    std::vector<Cell> cells_;
    std::vector<Vertex> free_vertices_, reached_;
    std::vector<std::pair<uint32_t, int>> turns_;
    uint32_t mark_ = 0;
    int64_t count_ = 0;
    size_t barren_ = 0;
};

}  // namespace cyclepack
