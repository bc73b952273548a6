#include "bounds/matching.h"

#include <queue>
#include <tuple>
#include <utility>

#include "bounds/blossoms.h"

namespace cyclepack {
namespace {

// One alternating tree at a time. As a clock runs, the values of its even blossoms rise and those
// of its odd ones fall, until an edge's cost is used up or an odd blossom's value is.
class Matcher {
    using Id = Blossoms::Id;
    using Edge = Blossoms::Edge;

public:
    Matcher(const Graph& graph, std::span<const int64_t> weights, double work, const Budget& budget)
        : graph_(graph),
          weights_(weights),
          budget_(budget),
          work_left_(work),
          first_arc_(2 * graph.size()),
          nodes_(first_arc_ + Id(graph.targets.size())),
          blossoms_(nodes_),
          reverses_(graph.targets.size()),
          loads_(nodes_),
          labels_(nodes_) {
        std::vector<int64_t> next(graph.offsets);
        for (size_t arc = 0; arc < reverses_.size(); ++arc)
            reverses_[arc] = first_arc_ + Id(next[graph.targets[arc]]++);
    }

    Covering run(const Packing& start) {
        for (Id arc = first_arc_; arc < nodes_; ++arc) match({arc, reverse(arc)});
        for (size_t i = 0; i < start.size(); ++i) {
            for (Vertex u = start[i].back(); Vertex v : start[i]) {
                const Id arc = first_arc_ + Id(graph_.arc(u, v));
                match({2 * u, arc}), match({2 * v + 1, reverse(arc)});
                u = v;
            }
        }
        for (Vertex v = 0; v < graph_.size(); ++v)
            if (!weights_[v] && blossoms_.mate(2 * v).inside < 0) match({2 * v, 2 * v + 1});
        for (Id node = 0; node < first_arc_ && !expired(); ++node)
            if (blossoms_.mate(blossoms_.outermost(node)).inside < 0) search(node);
        Covering covering;
        list_values(covering);
        trace_cycles(covering.packing);
        return covering;
    }

private:
    enum Sign : int8_t { odd = -1, none, even };
    // A number that moves with the clock.
    struct Moving {
        int64_t at_zero = 0;
        Sign sign = none;
        int64_t at(int64_t now) const { return at_zero + sign * now; }
        void turn(Sign to, int64_t now) { at_zero = at(now) - to * now, sign = to; }
    };
    struct Label {
        Moving value;
        Edge up;  // From an odd blossom to its parent in the tree.
        bool visited = false;
    };

    Id reverse(Id arc) const { return reverses_[arc - first_arc_]; }
    Vertex head(Id arc) const { return graph_.targets[arc - first_arc_]; }
    Id top(Id node) { return blossoms_.outermost(node); }
    bool expired() {
        if (work_ > 1 << 16)
            expired_ = (work_left_ -= double(std::exchange(work_, 0))) < 0 || budget_.expired();
        return expired_;
    }
    void match(Edge edge) {
        blossoms_.mate(top(edge.inside)) = edge,
        blossoms_.mate(top(edge.outside)) = edge.reversed();
    }

    // When an edge from an even node uses up its cost, as the signs stand. All nodes of a tree have
    // loads of one parity, since costs are even.
    int64_t due(Id a, Id b) const {
        const int64_t cost = a < first_arc_ && b < first_arc_ ? 2 * weights_[a / 2] : 0;
        return (cost - loads_[a].at_zero - loads_[b].at_zero) / (1 + loads_[b].sign);
    }

    void watch(Id a, Id b) {
        if (loads_[a].sign != even) std::swap(a, b);
        if (loads_[a].sign != even || !stands(a, b)) return;
        if (due(a, b) == now_) tight_.push({a, b});
        else later_.emplace(due(a, b), a, b);
    }

    void label(Id id, Sign sign) {
        labels_[id].value.turn(sign, now_), touched_.push_back(id);
        if (sign == odd && !blossoms_.is_node(id))
            later_.emplace(labels_[id].value.at_zero, id, -1);
    }

    // Also the nodes within it, whose edges then come due at other times.
    void label_within(Id id, Sign sign) {
        label(id, sign);
        blossoms_.list(id, within_);
        work_ += int64_t(within_.size());
        std::erase_if(within_, [&](Id inner) { return !blossoms_.is_node(inner); });
        for (Id node : within_) loads_[node].turn(sign, now_), touched_.push_back(node);
        if (sign == odd) return;
        // Most searches end before they need a hub's edges.
        for (Id node : within_)
            if (node < first_arc_ && graph_.degree(node / 2) > 256) hubs_.push_back(node);
            else scan(node);
    }

    void scan(Id node) {
        if (node >= first_arc_) {
            const Vertex tail = head(reverse(node));
            for (Id other : {reverse(node), 2 * tail, 2 * tail + 1}) watch(node, other);
            return;
        }
        watch(node, node ^ 1), work_ += graph_.degree(node / 2);
        for (int64_t arc = graph_.offsets[node / 2]; arc < graph_.offsets[node / 2 + 1]; ++arc)
            watch(node, first_arc_ + Id(arc));
    }

    // A perfect matching exists, so something always comes due.
    void search(Id root) {
        now_ = 0, label_within(top(root), even);
        while (!expired()) {
            ++work_;
            if (tight_.empty() && !hubs_.empty()) {
                scan(hubs_.back()), hubs_.pop_back();
                continue;
            }
            if (tight_.empty()) {
                const auto [time, a, b] = later_.top();
                later_.pop();
                if (b < 0) {
                    const Moving& value = labels_[a].value;
                    if (value.sign == odd && value.at_zero == time) now_ = time, expand(a);
                } else if (stands(a, b) && due(a, b) == time) {
                    now_ = time, tight_.push({a, b});
                }
                continue;
            }
            const auto [a, b] = tight_.front();
            tight_.pop();
            if (!stands(a, b)) continue;
            if (loads_[b].sign == even) {
                shrink({a, b});
            } else if (const Edge mate = blossoms_.mate(top(b)); mate.inside >= 0) {
                labels_[top(b)].up = {b, a};
                label_within(top(b), odd), label_within(top(mate.outside), even);
            } else {
                augment({a, b});
                break;
            }
        }
        for (Id id : touched_) {
            labels_[id].value.turn(none, now_);
            if (blossoms_.is_node(id)) loads_[id].turn(none, now_);
        }
        // Blossoms with no value would only make later trees larger.
        for (Id id : touched_)
            if (blossoms_.exists(id) && blossoms_.parent(id) < 0 && blossoms_.mate(id).inside >= 0)
                blossoms_.open_all(id, [&](Id set) { return !labels_[set].value.at_zero; });
        touched_.clear(), hubs_.clear(), tight_ = {}, later_ = {};
    }

    bool stands(Id a, Id b) { return loads_[b].sign != odd && top(a) != top(b); }

    // From a blossom of the tree to its parent.
    Edge up(Id id) { return labels_[id].value.sign == odd ? labels_[id].up : blossoms_.mate(id); }

    void augment(Edge edge) {
        for (;;) {
            const Edge old = blossoms_.mate(top(edge.inside));
            match(edge);
            if (old.inside < 0) return;
            edge = labels_[top(old.outside)].up.reversed();
        }
    }

    void shrink(Edge edge) {
        // Both ends climb in turn, until one comes where the other has been.
        std::vector<Id>* paths = paths_;
        paths[0].clear(), paths[1].clear();
        Id ends[2] = {top(edge.inside), top(edge.outside)};
        int side = 0;
        for (; ends[side] < 0 || !labels_[ends[side]].visited; side ^= 1) {
            Id& end = ends[side];
            if (end < 0) continue;
            labels_[end].visited = true, paths[side].push_back(end);
            end = up(end).outside < 0 ? -1 : top(up(end).outside);
        }
        const Id base = ends[side];
        for (const auto& path : paths_)
            for (Id id : path) labels_[id].visited = false;
        paths[!side].erase(std::ranges::find(paths[!side], base), paths[!side].end());

        ring_ = {{base, {}}};
        for (size_t i = paths[0].size(); i-- > 0;)
            ring_.back().second = up(paths[0][i]).reversed(), ring_.push_back({paths[0][i], {}});
        ring_.back().second = edge;
        for (Id id : paths[1]) ring_.push_back({id, up(id)});
        for (auto [child, link] : ring_) {
            if (labels_[child].value.sign == odd) label_within(child, even);
            label(child, none);
        }
        const Id id = blossoms_.close(ring_);
        labels_.resize(blossoms_.size());
        blossoms_.mate(id) = blossoms_.mate(base);
        label(id, even);
    }

    // The way of even length round an odd blossom stays in the tree, and the rest leaves it.
    void expand(Id id) {
        const Id base = blossoms_.child_holding(id, blossoms_.mate(id).inside);
        const Id entry = blossoms_.child_holding(id, labels_[id].up.inside);
        label(id, none), blossoms_.open(id, base);
        std::vector<Id> ring{base};
        while (blossoms_.next(ring.back()) != base) ring.push_back(blossoms_.next(ring.back()));
        size_t way = size_t(std::ranges::find(ring, entry) - ring.begin());
        const bool backward = way % 2;
        if (backward) std::reverse(ring.begin() + 1, ring.end()), way = ring.size() - way;
        for (size_t i = 0; i < ring.size(); ++i) {
            if (i > way || i % 2) label_within(ring[i], i > way ? none : even);
            else if (label(ring[i], odd); i == way) labels_[entry].up = labels_[id].up;
            else if (backward) labels_[ring[i]].up = blossoms_.link(ring[i + 1]).reversed();
            else labels_[ring[i]].up = blossoms_.link(ring[i]);
        }
    }

    // Sets with no value are left out, and the others are numbered from the inside.
    void list_values(Covering& covering) {
        auto& [packing, values, parents] = covering;
        values.resize(nodes_), parents.assign(nodes_, -1);
        std::vector<Id> numbers(blossoms_.size(), -1);
        auto counts = [&](Id id) { return blossoms_.is_node(id) || labels_[id].value.at_zero; };
        for (Id outer = 0; outer < blossoms_.size(); ++outer) {
            if (!blossoms_.exists(outer) || blossoms_.parent(outer) >= 0) continue;
            blossoms_.list(outer, within_);
            for (Id id : within_)
                if (!blossoms_.is_node(id) && counts(id))
                    values.push_back(0), parents.push_back(-1);
            auto number = Id(values.size());
            for (Id id : within_) {
                const Id around = id == outer ? -1 : numbers[blossoms_.parent(id)];
                numbers[id] = !counts(id) ? around : blossoms_.is_node(id) ? id : --number;
                if (!counts(id)) continue;
                values[numbers[id]] = labels_[id].value.at_zero, parents[numbers[id]] = around;
            }
        }
    }

    void trace_cycles(Packing& packing) {
        for (Id id = nodes_; id < blossoms_.size(); ++id)
            if (blossoms_.exists(id) && blossoms_.parent(id) < 0 && blossoms_.mate(id).inside >= 0)
                blossoms_.open_all(id, [](Id) { return true; });
        auto mate = [&](Id node) {
            return blossoms_.parent(node) < 0 ? blossoms_.mate(node).outside : -1;
        };
        std::vector<bool> traced(graph_.size());
        std::vector<Vertex> cycle;
        for (Vertex first = 0; first < graph_.size(); ++first) {
            Id node = 2 * first;
            for (cycle.clear(); node >= 0 && !traced[node / 2];) {
                traced[node / 2] = true, cycle.push_back(node / 2);
                const Id arc = mate(node);
                const Id arrival = arc < first_arc_ ? -1 : mate(reverse(arc));
                node = arrival < 0 ? -1 : arrival ^ 1;
            }
            if (node == 2 * first && !cycle.empty()) packing.add(cycle);
        }
    }

    const Graph& graph_;
    std::span<const int64_t> weights_;
    const Budget& budget_;
    double work_left_;
    const Id first_arc_, nodes_;
    Blossoms blossoms_;
    std::vector<Id> reverses_;
    std::vector<Moving> loads_;  // Of each node: its own value, and those of the sets that hold it.
    std::vector<Label> labels_;
    int64_t now_ = 0, work_ = 0;
    bool expired_ = false;
    std::queue<Edge> tight_;
    // The time, and an edge or else an odd blossom and -1. Some are out of date.
    using Event = std::tuple<int64_t, Id, Id>;
    std::priority_queue<Event, std::vector<Event>, std::greater<>> later_;
    std::vector<Id> touched_, hubs_, within_, paths_[2];
    std::vector<std::pair<Id, Edge>> ring_;
};

}  // namespace

Covering cover_by_matching(const Graph& graph, std::span<const int64_t> weights,
                           const Packing& start, double work, const Budget& budget) {
    return Matcher(graph, weights, work, budget).run(start);
}

}  // namespace cyclepack
