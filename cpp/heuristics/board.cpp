#include "heuristics/board.h"

namespace cyclepack {

Board::Board(const Zone& zone)
    : random(zone.seed), graph_(zone.graph), items_(zone.items), cells_(zone.graph.size()) {
    for (size_t i = 0; i < zone.start.size(); ++i) place(zone.start[i]);
    for (Vertex v = 0; v < graph_.size(); ++v)
        if (owner(v) == unset) set_owner(v, free);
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

void Board::fill(const Budget& budget) {
    if (items_.accepts(3)) fill_within(0, budget);
    for (size_t reach : {size_t(8), size_t(32), size_t(256), size_t(graph_.size())})
        fill_within(reach, budget);
}

// The free vertex with the fewest free neighbours goes first. A reach of 0 is triangles.
void Board::fill_within(size_t reach, const Budget& budget) {
    std::vector<std::vector<Vertex>> buckets;
    std::vector<bool> tried(graph_.size());
    size_t lowest = 0;
    auto queue = [&](Vertex v) {
        auto degree = size_t(free_degree(v));
        if (!is_free(v) || tried[v] || degree < 2) return;
        if (degree >= buckets.size()) buckets.resize(degree + 1);
        buckets[degree].push_back(v);
        lowest = std::min(lowest, degree);
    };
    for (Vertex v : free_vertices_) queue(v);
    // A quick first pass runs to its end, so that there is always an answer.
    double next_poll = reach ? work + 1e4 : 2e8;
    for (Cycle cycle; lowest < buckets.size();) {
        if (work >= next_poll && budget.expired()) return;
        if (work >= next_poll) next_poll = work + 1e4;
        if (buckets[lowest].empty()) {
            ++lowest;
            continue;
        }
        Vertex v = buckets[lowest].back();
        buckets[lowest].pop_back();
        if (!is_free(v) || tried[v] || size_t(free_degree(v)) != lowest) continue;
        if (!(reach ? find_cycle(v, reach, cycle) : find_triangle(v, cycle))) {
            tried[v] = true;
            for (Vertex u : barren()) tried[u] = true;
            continue;
        }
        place(cycle);
        queue(v);
        for (Vertex corner : cycle)
            for (Vertex u : graph_[corner]) queue(u);
    }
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
    const int least = items_.least, most = items_.most;
    if (most == 3) return find_triangle(v, cycle);
    if (least == 3) return find_shortest(v, reach, cycle);
    return find_with_chords(v, least, reach, cycle) ||
           (most > least && (find_with_chords(v, std::min(most, 3 * least), reach, cycle) ||
                             find_shortest(v, reach, cycle)));
}

bool Board::find_shortest(Vertex root, size_t reach, Cycle& cycle) {
    const bool found = grow_tree(root, reach, items_.most, &cycle);
    for (Vertex u : reached_) cells_[u].depth = -1;
    if (!found || items_.accepts(cycle.size())) return found;
    barren_ = reached_.size() / 8;
    return false;
}

bool Board::find_with_chords(Vertex root, int longest, size_t reach, Cycle& cycle) {
    reach = std::min<size_t>(reach, 64 * items_.least);
    grow_tree(root, reach, longest - 1, nullptr);
    const bool found =
        reached_.size() >= size_t(items_.least) && trace(root, longest, 8 * reach, cycle);
    for (Vertex u : reached_) cells_[u].depth = -1;
    // The other neighbours of a hub would go through it in the same way.
    auto is_hub = [&](Vertex u) { return is_free(u) && size_t(graph_.degree(u)) > hub_degree; };
    barren_ = !is_hub(root) && std::ranges::any_of(graph_[root], is_hub) ? reached_.size() / 2 : 0;
    return found;
}

// Breadth first, to the first edge that closes a cycle. If none is asked for, it only measures the
// distances from the root.
bool Board::grow_tree(Vertex root, size_t reach, int longest, Cycle* found) {
    reached_ = {root};
    cells_[root].depth = 0, cells_[root].parent = -1;
    for (size_t i = 0; i < reached_.size(); ++i) {
        Vertex x = reached_[i];
        if (2 * cells_[x].depth >= longest) return barren_ = i > hub_degree ? i / 8 : 0, false;
        if (i >= reach) return barren_ = reach / 8, false;
        auto row = graph_[x];
        // Each of a hub's neighbours would go through all the others.
        const size_t seen =
            i && reach < size_t(graph_.size()) ? std::min(row.size(), hub_degree) : row.size();
        work += double(seen);
        for (size_t k = 0, turn = random.below(row.size()); k < seen; ++k) {
            Vertex y = row[k + turn < row.size() ? k + turn : k + turn - row.size()];
            if (!is_free(y) || y == cells_[x].parent || free_degree(y) < 2) continue;
            if (cells_[y].depth < 0) {
                cells_[y].depth = cells_[x].depth + 1, cells_[y].parent = x;
                reached_.push_back(y);
            } else if (found && (!items_.odd || cells_[x].depth == cells_[y].depth)) {
                Cycle& cycle = *found;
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
    barren_ = reached_.size();
    return false;
}

// Depth first, never further from the root than the way back allows.
bool Board::trace(Vertex root, int longest, size_t steps, Cycle& cycle) {
    constexpr Vertex on_path = -2;
    auto enter = [&](Vertex v) {
        cycle.push_back(v);
        cells_[v].parent = on_path;
        const int seen = std::min(graph_.degree(v), int(hub_degree));
        turns_.emplace_back(random.below(graph_.degree(v)), seen);
        work += seen;
    };
    cycle.clear(), turns_.clear();
    for (enter(root); !cycle.empty();) {
        Vertex x = cycle.back();
        if (int(cycle.size()) >= items_.least && cells_[x].depth == 1) return true;
        auto& [turn, left] = turns_.back();
        if (left-- == 0) {
            cells_[x].parent = -1;
            cycle.pop_back(), turns_.pop_back();
            continue;
        }
        Vertex y = graph_[x][(turn + left) % graph_.degree(x)];
        int depth = cells_[y].depth;
        if (depth < 0 || cells_[y].parent == on_path || depth > longest - int(cycle.size()))
            continue;
        if (steps-- == 0) break;
        enter(y);
    }
    return false;
}

}  // namespace cyclepack
