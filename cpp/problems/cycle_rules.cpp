#include "problems/cycle_rules.h"

#include <numeric>

#include "dp/walk.h"
#include "heuristics/search.h"

namespace cyclepack {
namespace {

// No test that only prunes goes through the neighbours of a vertex that has more.
constexpr int hub_degree = 256;

}  // namespace

Items CycleRules::equip(Items items) {
    // Paths are told apart by their lengths too, where those count.
    const int spread = items.covering ? 4 : items.least == 3 ? 0 : items.most == INT_MAX ? 2 : 1;
    const int length = std::min(items.most, items.least + spread) + items.covering;
    const float growth = items.chordless() ? 1 : std::min(0.35f + 0.2f * float(length), 2.f);
    // More neighbours give a vertex more uses, and the arms of its own star multiply the shapes.
    items.cost_model = {90, 0, 4, 16, 10, 17, growth, 0.7, 0.46, 0.34, 0.67, 0.12, 1.1 * growth};
    items.cost_model.per_bare_vertex = items.chordless() ? 48 : 0;
    items.cost_model.pool_size = items.least - 1;
    items.run_tables = Walk<CycleRules>::solve;
    const bool by_patches = items.covering || (items.least > 3 && items.least <= 24);
    items.search = by_patches ? search_rings : search_cycles;
    return items;
}

CycleRules::CycleRules(const Layout& layout, Items items, Value scale,
                       std::span<const Value> prices)
    : layout_(layout), items_(items), scale_(scale), prices_(prices) {
    if (items.most >= layout.graph.size() && items.most > items.least) items_.most = INT_MAX;
    longest_label_ = bounded() ? items_.most : items.least > 3 ? items.least - 1 : 0;
    if (items.covering) {
        most_gain_ = -std::ranges::min(prices);
        mean_gain_ -= (std::reduce(prices.begin(), prices.end()) + 1) / Value(prices.size());
    }
    bool triangles_only = items.most == 3;
    long_arcs_.assign(layout.graph.targets.size(), !triangles_only);
    for (Vertex pool = layout.first_pool; pool < layout.graph.size(); ++pool)
        for (Vertex v : layout.graph[pool])
            long_arcs_[layout.graph.arc(pool, v)] = long_arcs_[layout.graph.arc(v, pool)] = false;
    if (shuns_chords() && !triangles_only) find_long_arcs();
}

// A chordless cycle of four or more vertices goes on from its edge uv to a vertex not next to u.
void CycleRules::find_long_arcs() {
    const Graph& graph = layout_.graph;
    std::vector<Vertex> next_to(graph.size(), -1);
    for (int pass = 0; pass < 2; ++pass) {
        for (Vertex u = 0; u < graph.size(); ++u) {
            next_to[u] = u;
            for (Vertex v : graph[u]) next_to[v] = u;
            for (int64_t arc = graph.offsets[u]; arc < graph.offsets[u + 1]; ++arc) {
                if (!long_arcs_[arc]) continue;
                Vertex v = graph.targets[arc];
                bool goes_on = graph.degree(v) > hub_degree;
                for (int64_t on = graph.offsets[v]; on < graph.offsets[v + 1] && !goes_on; ++on)
                    goes_on = long_arcs_[on] && next_to[graph.targets[on]] != u;
                if (!goes_on) long_arcs_[arc] = long_arcs_[graph.arc(v, u)] = false;
            }
        }
    }
}

// The centre takes none, one or two of its edges. The origin names the neighbours taken.
Table<CycleRules> CycleRules::star(Vertex centre, const Bag& bag) const {
    const Graph& graph = layout_.graph;
    Seam seam(*this, bag);
    std::array<std::pair<Vertex, bool>, slots> arms;
    size_t count = 0;
    Vertex pool = -1;
    for (int64_t arc = graph.offsets[centre]; arc < graph.offsets[centre + 1]; ++arc) {
        Vertex v = graph.targets[arc];
        if (!layout_.later(v, centre)) continue;
        if (v < layout_.first_pool) arms[count++] = {v, long_arcs_[arc]};
        else pool = v - (items_.least - 2);
    }
    Mask no_gift = 0;
    for (int i = 0; pool >= 0 && i < items_.least - 1; ++i) no_gift |= bit(layout_.slots[pool + i]);
    auto touching = [&](auto... vertices) {
        return ((bit(layout_.slots[vertices]) | ...) & bag.boundary) | no_gift;
    };

    Table<CycleRules> table;
    table.states.reserve(1 + count * (count + 1) / 2);
    table.states.push_back({no_gift, 0, {-1, -1}});
    if (pool >= 0 && centre != pool)
        table.states.push_back(
            {touching(centre) ^ bit(layout_.slots[pool + items_.least - 2]), 0, {-1, -1}});
    const bool triangles = items_.accepts(3);
    for (size_t i = 0; i < count && triangles; ++i) {
        for (size_t j = 0; j < i; ++j) {
            Vertex a = arms[i].first, b = arms[j].first;
            Value gain = scale_ - prices_[centre] - prices_[a] - prices_[b];
            if (gain > 0 && graph.adjacent(a, b))
                table.states.push_back({touching(centre, a, b), gain, {a, b}});
        }
    }
    table.groups.push_back({Paths(), 0, uint32_t(table.states.size()), 0});

    auto open = [&](Vertex a, Vertex b, int edges, Value price, Origin origin) {
        auto [from, to] = std::minmax(layout_.slots[a], layout_.slots[b]);
        Path path{from, to, label(edges)};
        if (!seam.closable(path)) return;
        Paths paths;
        paths.add(path);
        Mask touched = touching(centre, a, b);
        auto place = uint32_t(table.states.size());
        table.states.push_back({touched, -price, origin});
        table.groups.push_back({paths, place, place + 1, touched});
    };
    for (size_t i = 0; i < count; ++i) {
        auto [a, a_is_long] = arms[i];
        if (!a_is_long) continue;
        if (touching(centre) != no_gift) open(centre, a, 1, edge_price(centre, a), {a, -1});
        for (size_t j = 0; j < i; ++j) {
            auto [b, b_is_long] = arms[j];
            if (b_is_long && !(shuns_chords() && graph.adjacent(a, b)))
                open(a, b, 2, edge_price(centre, a) + edge_price(centre, b), {a, b});
        }
    }
    return table;
}

// The chosen edges form cycles, and paths that were closed at once by the edge between their ends.
Packing CycleRules::witness(const std::vector<Origin>& choices) const {
    const auto n = Vertex(choices.size());
    std::vector<std::array<Vertex, 2>> links(n, {-1, -1});
    auto link = [&](Vertex u, Vertex v) { links[u][links[u][0] >= 0] = v; };
    for (Vertex v = 0; v < n; ++v)
        for (Vertex u : {choices[v].left, choices[v].right})
            if (u >= 0) link(u, v), link(v, u);
    Packing packing;
    std::vector<bool> traced(n);
    for (bool ends_only : {true, false}) {
        for (Vertex start = 0; start < n; ++start) {
            if (traced[start] || links[start][0] < 0 || (ends_only && links[start][1] >= 0))
                continue;
            for (Vertex v = start; v >= 0 && !traced[v]; v = links[v][traced[links[v][0]]]) {
                traced[v] = true;
                packing.vertices.push_back(v);
            }
            packing.end_item();
        }
    }
    return packing;
}

CycleRules::Seam::Seam(const CycleRules& rules, const Bag& bag, bool)
    : rules_(rules), bag_(bag), forgotten_(bag.forgotten()) {
    const Layout& layout = rules.layout_;
    if (layout.first_pool == layout.graph.size()) return;
    for_each_slot(bag.shared(), [&](int slot) {
        Vertex v = bag.vertices[slot];
        if (v < layout.first_pool) return;
        pool_slots_ |= bit(slot);
        const int size = rules.items_.least - 1;
        if ((v - layout.first_pool) % size) return;
        Pool& pool = pools_[shared_pools_++] = {};
        for (int i = 0; i < size; ++i) {
            pool.bits |= bit(layout.slots[v + i]);
            // The first vertex is forgotten once all gifts are in, and the count ends with it.
            if (!(forgotten_ & bit(slot))) pool.by_gifts[size - 1 - i] = pool.bits;
        }
    });
}

bool CycleRules::Seam::glue(const Paths& a, const Paths& b, Paths& glued, Value& gain) {
    struct Mate {
        uint8_t slot;
        uint16_t edges;
    };
    Mate mates[2][slots];
    for (int side : {0, 1}) {
        for (Path path : side ? b : a) {
            mates[side][path.from] = {path.to, path.edges};
            mates[side][path.to] = {path.from, path.edges};
        }
    }
    const Items& items = rules_.items_;
    const uint64_t joints = a.ends & b.ends;
    uint64_t joints_left = joints;
    // Follows a strand, changing sides at each joint, to its other end or back to its start.
    auto follow = [&](int slot, int side, int& edges) {
        for (;; side ^= 1) {
            edges += mates[side][slot].edges;
            slot = mates[side][slot].slot;
            if (!(joints_left & bit(slot))) return slot;
            joints_left ^= bit(slot);
        }
    };
    glued.clear();
    for (uint64_t ends = a.ends ^ b.ends; ends;) {
        const uint64_t joints_before = joints_left;
        int from = std::countr_zero(ends), edges = 0;
        int to = follow(from, bool(b.ends & bit(from)), edges);
        ends ^= bit(from) | bit(to);
        if (edges >= items.most) return false;
        // A strand that has just grown has three vertices or more. If the edge between its ends
        // closes it, that touches nothing new, and earns all it ever could unless vertices are to
        // be covered. If that edge does not, it is a chord of any completion.
        if (joints_left != joints_before && !items.covering && adjacent(from, to)) {
            if (rules_.closes(edges + 1)) {
                gain += closing_gain(from, to);
                continue;
            }
            if (rules_.shuns_chords()) return false;
        }
        Path path{uint8_t(from), uint8_t(to), rules_.label(edges)};
        if (!closable(path)) return false;
        glued.add(path);
    }
    // Each edge is in one star only, so a loop of strands has three vertices or more.
    while (joints_left) {
        int start = std::countr_zero(joints_left), edges = 0;
        joints_left ^= bit(start);
        follow(start, 0, edges);
        if (!rules_.closes(edges)) return false;
        gain += rules_.scale_;
    }
    return true;
}

bool CycleRules::Seam::closable(Path path) {
    if (!leads_out(path.from) || !leads_out(path.to)) return false;
    constexpr int searched = 3;
    const int missing = rules_.items_.most - path.edges;
    if (missing > searched) return true;
    size_t width = size_t(std::bit_width(bag_.boundary));
    closable_.resize(width * width * searched);
    int8_t& known = closable_[(path.from * width + path.to) * searched + missing - 1];
    if (known) return known > 0;
    known = -1;
    for (int edges = std::max(rules_.items_.least - path.edges, 1); edges <= missing; ++edges)
        if (known < 0 && leads_to(bag_.vertices[path.from], bag_.vertices[path.to], edges, -1))
            known = 1;
    return known > 0;
}

// The first and the last edge are not below this node. One between may be, as another open path.
bool CycleRules::Seam::leads_to(Vertex from, Vertex to, int edges, Vertex previous) const {
    const Layout& layout = rules_.layout_;
    if (edges == 1) return layout.graph.adjacent(from, to) && !layout.edge_below(from, to, bag_);
    if (layout.graph.degree(from) > hub_degree) return true;
    return std::ranges::any_of(layout.graph[from], [&](Vertex next) {
        return next != to && next != previous &&
               (previous >= 0 || !layout.edge_below(from, next, bag_)) &&
               leads_to(next, to, edges - 1, from);
    });
}

bool CycleRules::Seam::leads_out(int slot) {
    if (!(asked_out_ & bit(slot))) {
        asked_out_ |= bit(slot);
        const Graph& graph = rules_.layout_.graph;
        Vertex v = bag_.vertices[slot];
        for (int64_t arc = graph.offsets[v]; arc < graph.offsets[v + 1]; ++arc) {
            if (graph.degree(v) > hub_degree ||
                (rules_.long_arcs_[arc] &&
                 !rules_.layout_.edge_below(v, graph.targets[arc], bag_))) {
                leading_out_ |= bit(slot);
                break;
            }
        }
    }
    return leading_out_ & bit(slot);
}

bool CycleRules::Seam::adjacent(int from, int to) {
    const Graph& graph = rules_.layout_.graph;
    if (graph.degree(bag_.vertices[from]) > hub_degree)
        return graph.adjacent(bag_.vertices[to], bag_.vertices[from]);
    if (!(asked_adjacent_ & bit(from))) {
        asked_adjacent_ |= bit(from);
        adjacent_[from] = 0;
        for (Vertex u : graph[bag_.vertices[from]]) {
            int slot = rules_.layout_.slots[u];
            if ((bag_.boundary & bit(slot)) && bag_.vertices[slot] == u)
                adjacent_[from] |= bit(slot);
        }
    }
    return adjacent_[from] & bit(to);
}

}  // namespace cyclepack
