#include "search/board.h"

namespace cyclepack {

Board::Board(const Zone& zone)
    : random(zone.seed), graph_(zone.graph), items_(zone.items), cells_(zone.graph.size()) {
    for (size_t i = 0; i < zone.start.size(); ++i) place(zone.start[i]);
    for (Vertex v = 0; v < graph_.size(); ++v)
        if (zone.movable[v] && owner(v) == frozen) set_owner(v, free);
}

void Board::set_owner(Vertex v, Vertex owner) {
    Cell& cell = cells_[v];
    int change = (owner == free) - (cell.owner == free);
    cell.owner = owner;
    if (!change) return;
    for (Vertex u : graph_[v]) cells_[u].free_degree += change;
    work += graph_.degree(v);
    if (change > 0) {
        cell.place = int32_t(free_vertices_.size());
        free_vertices_.push_back(v);
    } else {
        free_vertices_[cell.place] = free_vertices_.back();
        cells_[free_vertices_.back()].place = cell.place;
        free_vertices_.pop_back();
    }
}

void Board::place(std::span<const Vertex> cycle) {
    for (Vertex before = cycle.back(); Vertex v : cycle) {
        set_owner(v, cycle[0]);
        cells_[before].next = v, cells_[v].previous = before;
        before = v;
    }
    ++count_;
}

void Board::lift(Vertex v, Cycle& cycle) {
    for (cycle.clear(); !is_free(v); v = next(v)) cycle.push_back(v), set_owner(v, free);
    --count_;
}

Packing Board::packing() const {
    Packing packing;
    for (Vertex first = 0; first < graph_.size(); ++first) {
        if (owner(first) != first) continue;
        Vertex v = first;
        do packing.vertices.push_back(v);
        while ((v = next(v)) != first);
        packing.end_item();
    }
    return packing;
}

void Board::mark_neighbours(Vertex v) {
    if (++mark_ == 0) {
        for (Cell& cell : cells_) cell.mark = 0;
        mark_ = 1;
    }
    for (Vertex u : graph_[v]) cells_[u].mark = mark_;
    work += graph_.degree(v);
}

bool Board::find_triangle(Vertex v, Cycle& cycle) {
    if (free_degree(v) < 2) return false;
    mark_neighbours(v);
    int64_t least = INT64_MAX;
    for (Vertex a : graph_[v]) {
        // The corner with the fewer free neighbours is a, so only a few need a second loop.
        if (!is_free(a) || free_degree(a) < 2 || 8 * int64_t(free_degree(a)) >= least) continue;
        const bool hub = graph_.degree(a) > 16 * graph_.degree(v);
        work += graph_.degree(hub ? v : a);
        for (Vertex b : graph_[hub ? v : a]) {
            if (!(hub ? graph_.adjacent(a, b) : marked(b)) || !is_free(b)) continue;
            int64_t score = 4 * int64_t(free_degree(a) + free_degree(b)) - random.below(4);
            if (score < least) least = score, cycle = {v, a, b};
        }
    }
    return least != INT64_MAX;
}

bool Board::find_cycle(Vertex v, size_t reach, Cycle& cycle) {
    barren_ = 0;
    if (free_degree(v) < 2) return false;
    if (items_.most == 3) return find_triangle(v, cycle);
    bool found = grow_tree(v, reach, cycle);
    if (!items_.chordless() && reached_.size() >= size_t(items_.least))
        found = trace_exact_length(v, 8 * std::min<size_t>(reach, 64 * items_.least), cycle);
    for (Vertex u : reached_) cells_[u].depth = -1;
    return found;
}

// Breadth first, to the first edge that closes a cycle. For one exact length it only measures the
// distances from the root.
bool Board::grow_tree(Vertex root, size_t reach, Cycle& cycle) {
    const bool measuring = !items_.chordless();
    reached_ = {root};
    cells_[root].depth = 0, cells_[root].parent = -1;
    for (size_t i = 0; i < reached_.size(); ++i) {
        Vertex x = reached_[i];
        if (i >= reach && !measuring) barren_ = reach / 8;
        if (i >= reach || (measuring && cells_[x].depth >= items_.least / 2)) return false;
        auto row = graph_[x];
        work += double(row.size());
        for (size_t k = 0, turn = random.below(row.size()); k < row.size(); ++k) {
            Vertex y = row[k + turn < row.size() ? k + turn : k + turn - row.size()];
            if (!is_free(y) || y == cells_[x].parent || free_degree(y) < 2) continue;
            if (cells_[y].depth < 0) {
                cells_[y].depth = cells_[x].depth + 1, cells_[y].parent = x;
                reached_.push_back(y);
            } else if (!measuring && (!items_.odd || cells_[x].depth == cells_[y].depth)) {
                Vertex meeting = x;
                for (Vertex other = y; meeting != other;) {
                    Vertex& deeper = cells_[meeting].depth > cells_[other].depth ? meeting : other;
                    deeper = cells_[deeper].parent;
                }
                for (cycle = {x}; cycle.back() != meeting;)
                    cycle.push_back(cells_[cycle.back()].parent);
                std::ranges::reverse(cycle);
                for (; y != meeting; y = cells_[y].parent) cycle.push_back(y);
                return true;
            }
        }
    }
    if (!measuring) barren_ = reached_.size();
    return false;
}

// Depth first, never further from the root than the way back allows.
bool Board::trace_exact_length(Vertex root, size_t steps, Cycle& cycle) {
    constexpr Vertex on_path = -2;
    auto enter = [&](Vertex v) {
        cycle.push_back(v);
        cells_[v].parent = on_path;
        turns_.emplace_back(random.below(graph_.degree(v)), graph_.degree(v));
        work += graph_.degree(v);
    };
    cycle.clear(), turns_.clear();
    for (enter(root); !cycle.empty();) {
        if (int(cycle.size()) == items_.least) return true;
        Vertex x = cycle.back();
        auto& [turn, left] = turns_.back();
        if (left-- == 0) {
            cells_[x].parent = -1;
            cycle.pop_back(), turns_.pop_back();
            continue;
        }
        Vertex y = graph_[x][(turn + left) % graph_.degree(x)];
        int depth = cells_[y].depth;
        if (depth < 0 || cells_[y].parent == on_path || depth > items_.least - int(cycle.size()))
            continue;
        if (steps-- == 0) break;
        enter(y);
    }
    return false;
}

}  // namespace cyclepack
