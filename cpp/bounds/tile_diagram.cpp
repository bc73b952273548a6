#include "bounds/tile_diagram.h"

#include <algorithm>

namespace cyclepack {
namespace {

// Without a jump, which the processor could not predict.
TileSet when(bool condition, TileSet set) {
    return set & TileSet{-uint64_t(condition), -uint64_t(condition)};
}

template <class Visit>
void for_each_end(TileSet ends, std::span<const TileSet> neighbours, Visit visit) {
    for (TileSet rest; ends; ends = rest)
        rest = but_first(ends), visit(ends & ~rest, neighbours[first_of(ends)]);
}

// All that the choices so far mean for those to come. A vertex is open if it is undecided and could
// be kept next. An end is a kept vertex with room for another neighbour, and with an open one.
struct State {
    TileSet live;    // The ends, which lie before the sweep's place, and the open vertices.
    TileSet paired;  // The ends that have a kept neighbour already.

    bool operator==(const State& other) const {
        return !((live.low ^ other.live.low) | (live.high ^ other.live.high) |
                 (paired.low ^ other.paired.low) | (paired.high ^ other.paired.high));
    }
    uint64_t hashed() const { return hash(hash(live) + 3 * paired.low + 5 * paired.high); }
};

// Calls lead(keeps, open, ends, paired) for both choices about v, the first open vertex.
//
// A vertex with no room closes all its neighbours. So the kept neighbours of an open vertex are all
// ends, and a third of them closes it. Kept vertices with no open neighbour, as those with no room
// are, get forgotten. That is what makes states meet.
template <class Lead>
void branch(const State& state, int v, TileSet before, std::span<const TileSet> neighbours,
            Lead lead) {
    const TileSet own = only(v), ends = state.live & before, open = state.live & ~(before | own);
    const TileSet joined = neighbours[v] & ends;
    const TileSet full = (joined & state.paired) | when(bool(but_first(joined)), own);
    TileSet closed = when(bool(full & own), neighbours[v]), once, twice, reached;
    for_each_end(ends, neighbours, [&](TileSet end, TileSet around) {
        twice = twice | (once & around), once = once | around;
        closed = closed | when(bool(full & end), around);
        reached = reached | when(bool(around & open), end);
    });
    lead(false, open, reached, state.paired);

    const TileSet left = open & ~(closed | (twice & neighbours[v]));
    reached = when(bool(neighbours[v] & left), own);
    for_each_end(ends, neighbours, [&](TileSet end, TileSet around) {
        reached = reached | when(bool(around & left), end);
    });
    lead(true, left, reached, state.paired | joined | when(bool(joined), own));
}

// Numbers the distinct values among a known number of them.
class Numbering {
public:
    void reset(size_t count) {
        shift_ = std::countl_zero(uint64_t(3 * count + 1));
        slots_.assign(size_t(1) << (64 - shift_), 0);
    }

    // The slot of the number for which `same` holds, or else a free one, which holds 0.
    template <class Same>
    uint32_t& find(uint64_t hashed, Same same) {
        size_t i = size_t(hashed >> shift_);
        while (slots_[i] && !same(slots_[i])) i = (i + 1) & (slots_.size() - 1);
        return slots_[i];
    }

private:
    std::vector<uint32_t> slots_;
    int shift_ = 0;
};

}  // namespace

std::optional<Diagram> Diagram::sweep(std::span<const TileSet> neighbours, int64_t most,
                                      const Budget& budget) {
    struct Arc {
        State state;
        uint32_t from;
        bool keeps;
    };
    const int size = int(neighbours.size());
    std::vector<std::vector<Arc>> arriving(size);  // By the first open vertex.
    std::vector<Node> nodes(1);
    std::vector<uint32_t> firsts;
    std::vector<State> states;
    Numbering numbers;
    arriving[0].push_back({{first_vertices(size), {}}, 0, false});
    for (int v = 0; v < size; ++v) {
        const uint32_t first = firsts.emplace_back(uint32_t(nodes.size()));
        numbers.reset(arriving[v].size()), states.clear();
        for (const Arc& arc : arriving[v]) {
            uint32_t& id = numbers.find(arc.state.hashed(), [&](uint32_t other) {
                return states[other - first] == arc.state;
            });
            if (!id) id = first + uint32_t(states.size()), states.push_back(arc.state);
            (arc.keeps ? nodes[arc.from].keep : nodes[arc.from].drop) = id;
        }
        if (int64_t(first + states.size()) > most || budget.expired()) return std::nullopt;
        // The next list that has no memory yet inherits this one's.
        const auto heir = std::find_if(arriving.begin() + v + 1, arriving.end(),
                                       [](const auto& arcs) { return arcs.empty(); });
        auto spent = std::move(arriving[v]);
        spent.clear();
        if (heir != arriving.end() && heir->capacity() < spent.capacity()) *heir = std::move(spent);
        nodes.resize(first + states.size());
        const TileSet before = first_vertices(v);
        for (uint32_t id = first; id < nodes.size(); ++id)
            branch(states[id - first], v, before, neighbours,
                   [&](bool keeps, TileSet open, TileSet ends, TileSet paired) {
                       if (open)
                           arriving[first_of(open)].push_back(
                               {{open | ends, paired & ends}, id, keeps});
                   });
    }
    firsts.push_back(uint32_t(nodes.size()));
    Diagram diagram;
    diagram.merge_equals(nodes, firsts, budget);
    if (budget.expired()) return std::nullopt;
    return diagram;
}

// States that differ may yet allow the same choices. That halves the nodes.
void Diagram::merge_equals(std::span<const Node> nodes, std::span<const uint32_t> firsts,
                           const Budget& budget) {
    std::vector<uint32_t> merged(nodes.size());
    Numbering numbers;
    nodes_.resize(1), starts_.assign(firsts.size(), 1);
    for (size_t v = firsts.size() - 1; v-- > 0 && !budget.expired();) {
        numbers.reset(firsts[v + 1] - firsts[v]);
        for (uint32_t old = firsts[v]; old < firsts[v + 1]; ++old) {
            const Node node{merged[nodes[old].drop], merged[nodes[old].keep]};
            uint32_t& id = numbers.find(hash(uint64_t(node.drop) << 32 | node.keep),
                                        [&](uint32_t other) { return nodes_[other] == node; });
            if (!id) id = uint32_t(nodes_.size()), nodes_.push_back(node);
            merged[old] = id;
        }
        starts_[v] = uint32_t(nodes_.size());
    }
    nodes_.shrink_to_fit();
}

TileSet Diagram::best(std::span<const int32_t> shares) const {
    thread_local std::vector<int32_t> buffer;
    if (buffer.size() < nodes_.size()) buffer.resize(nodes_.size());
    int32_t* const values = buffer.data();  // The most that can be kept from each node on.
    for (size_t v = shares.size(); v-- > 0;) {
        const int32_t share = shares[v];
        for (size_t id = starts_[v + 1], end = starts_[v]; id < end; ++id)
            values[id] = std::max(values[nodes_[id].drop], share + values[nodes_[id].keep]);
    }
    TileSet kept;
    for (uint32_t id = uint32_t(nodes_.size()) - 1, v = 0; id; ++v) {
        if (id < starts_[v + 1]) continue;
        const bool keeps = values[id] == shares[v] + values[nodes_[id].keep];
        if (keeps) kept = kept | only(int(v));
        id = keeps ? nodes_[id].keep : nodes_[id].drop;
    }
    return kept;
}

}  // namespace cyclepack
