// Table states for cycles. A star takes none, one or two of its edges, which join up into paths.
//
// A vertex is a resource, which two stars can share only as the end of a path on either side. A
// pool has `least - 1` resources: one for each vertex by which its gifts fall short of that many.
// Values are doubled, so that an edge can carry half the worth of each end.
#pragma once

#include "tables.h"

namespace checker {

class CycleStates {
public:
    static constexpr size_t width = 64;
    static constexpr Value unit = 2;
    using Mask = std::bitset<width>;

    CycleStates(const Piece& piece, Problem& problem)
        : piece_(piece),
          graph_(piece.graph),
          problem_(problem),
          most_(problem.most > std::max(problem.least, graph_.size()) ? INT_MAX : problem.most),
          best_worth_(std::max<Value>(std::ranges::max(piece.worth), 0)),
          onward_(graph_),
          owners_(graph_.size(), {INT_MAX, -1}) {
        // A cycle with no chord, if it is no triangle, goes on from its edge uv to a vertex that is
        // not next to u.
        if (most_ == 3) onward_.keep_edges([](int, int) { return false; });
        for (int pass = 0; pass < 2 && problem.chordless(); ++pass) {
            for (int u = 0; u < graph_.size(); ++u) {
                for (int i = onward_.degree(u); i-- > 0;) {
                    const int v = onward_.rows[u][i];
                    auto beyond = [&](int w) {
                        return problem.spend(1), w != u && !graph_.joined(u, w);
                    };
                    if (std::ranges::none_of(onward_.rows[v], beyond)) onward_.unlink(u, v);
                }
            }
        }
        for (int v = 0; auto& [first, last] : owners_) {
            for (int u : onward_.rows[v])
                first = std::min(first, piece.owner(u, v)),
                last = std::max(last, piece.owner(u, v));
            ++v;
        }
    }

    std::vector<int> resources(int centre) const {
        std::vector<int> held{centre};
        for (int v : graph_.rows[centre])
            if (piece_.owner(centre, v) == centre) held.push_back(v);
        for (int i = 0; piece_.pool[centre] >= 0 && i < problem_.least - 1; ++i)
            held.push_back(counter_of(piece_.pool[centre]) + i);
        std::ranges::sort(held);
        return held;
    }

    // Turns to another node of the tree.
    void enter(const Bag<width>& bag, const Bag<width>&) {
        bag_ = &bag, leading_out_.reset(), counters_.reset(), shared_pools_.clear();
        if (!closable_.empty()) closable_.clear();
        for (size_t i = 0; i < bag.resources.size(); ++i) {
            if (const int v = bag.resources[i]; v < graph_.size()) {
                leading_out_[i] = owners_[v].first < bag.first || owners_[v].second >= bag.end;
            } else if (bag.shared[i]) {
                counters_[i] = true;
                if ((v - graph_.size()) % (problem_.least - 1) == 0)
                    shared_pools_.push_back(int(i));
            }
        }
    }

    void star(int centre, auto offer) {
        const int pool = piece_.pool[centre], own = bag_->place(centre);
        auto choose = [&](const Paths& paths, Mask mask, Value value, int gift = 0) {
            if (pool >= 0)
                mask |= counted(piece_.unseen[centre] + gift, bag_->place(counter_of(pool)), value);
            offer(paths, mask, value);
        };
        auto open = [&](int a, int b, int edges, Mask mask, Value value) {
            if (Paths paths; leave_open(std::min(a, b), std::max(a, b), edges, paths))
                choose(paths, mask, value);
        };
        choose({}, 0, 0);
        if (pool >= 0) choose({}, 1ULL << own, 0, 1);
        const std::vector<int>& held = bag_->resources;
        for (int a = 0; a < int(held.size()) && held[a] < graph_.size(); ++a) {
            if (a == own) continue;
            const bool goes_on = onward_.joined(centre, held[a]);
            if (goes_on) open(own, a, 1, 1ULL << own | 1ULL << a, halves(own, a));
            for (int b = 0; b < a; ++b) {
                if (b == own) continue;
                const Mask mask = 1ULL << own | 1ULL << a | 1ULL << b;
                const Value value = halves(own, a) + halves(own, b);
                // A triangle is chosen whole, at the star that has two of its edges.
                const bool triangle = problem_.accepts(3) && graph_.joined(held[a], held[b]);
                if (triangle) choose({}, mask, value + closing_gain(a, b));
                if (goes_on && onward_.joined(centre, held[b]) && (!triangle || problem_.weighted))
                    open(a, b, 2, mask, value);
            }
        }
    }

    Mask clashes(Mask taken, Mask joints) const { return taken & ~joints & ~counters_; }

    State<width> combine(Mask shared, State<width> other) const {
        Mask mask = (shared | other.mask) & ~counters_;
        for (int place : shared_pools_) {
            const int most = problem_.least - 1;
            const Mask bits = ~Mask() >> (width - most) << place;
            const int gifts = 2 * most - int((shared & bits).count() + (other.mask & bits).count());
            mask |= counted(gifts, place, other.value);
        }
        return {mask & bag_->live, other.value};
    }

    // Follows the paths from side to side. False if they can be part of no packing that matters.
    bool glue(const Paths& a, const Paths& b, Paths& glued, Value& gain) {
        Path from_end[2][width];
        for (int side : {0, 1})
            for (Path path : (side ? b : a).all())
                from_end[side][path.from] = path,
                from_end[side][path.to] = {path.to, path.from, path.edges};
        uint64_t joints = a.ends & b.ends;
        auto follow = [&](int at, int side) {
            for (int edges = 0;; joints ^= 1ULL << at, side ^= 1) {
                edges += from_end[side][at].edges, at = from_end[side][at].to;
                if (!(joints >> at & 1)) return std::pair(at, edges);
            }
        };
        for (uint64_t ends = a.ends ^ b.ends; ends;) {
            const uint64_t before = joints;
            const int from = std::countr_zero(ends);
            const auto [to, edges] = follow(from, b.ends >> from & 1);
            ends ^= 1ULL << from | 1ULL << to;
            // A path that has grown has three vertices or more. If the edge between its ends closes
            // it, that earns all it ever could. If not, that edge is a chord of its cycle.
            if (joints != before && !problem_.weighted &&
                graph_.joined(bag_->resources[from], bag_->resources[to])) {
                if (closes(edges + 1)) {
                    gain += closing_gain(from, to);
                    continue;
                }
                if (problem_.chordless()) return false;
            }
            if (!leave_open(from, to, edges, glued)) return false;
        }
        while (joints) {
            const int start = std::countr_zero(joints);
            joints &= joints - 1;
            if (!closes(follow(start, 0).second)) return false;
            gain += unit * piece_.bonus;
        }
        return true;
    }

    // Some sets of fewer paths, each with the lead that it needs. For cover, that includes the
    // worth of the cycle's other vertices, so cycles must be short.
    void for_each_simpler(const Paths& paths, auto visit) const {
        const unsigned all = best_worth_ && most_ > 16 ? 0 : (1u << paths.size) - 1;
        auto without = [&](unsigned missing) {
            Paths simpler;
            Value lead = 0;
            for (int i = 0; i < paths.size; ++i) {
                const Path path = paths.list[i];
                if (missing >> i & 1)
                    lead += closing_gain(path.from, path.to) +
                            unit * best_worth_ * (most_ - path.edges - 1);
                else simpler.add(path);
            }
            visit(simpler, lead);
        };
        if (all) without(all);
        for (unsigned missing = 1; missing < all; missing += paths.size > 3 ? missing : 1)
            without(missing);
    }

private:
    static constexpr int hub_degree = 256;

    Value halves(int a, int b) const {
        return piece_.worth[bag_->resources[a]] + piece_.worth[bag_->resources[b]];
    }
    Value closing_gain(int a, int b) const { return unit * piece_.bonus + halves(a, b); }
    bool unspent(int u, int v) const { return !bag_->below(piece_.owner(u, v)); }
    int counter_of(int pool) const { return graph_.size() + pool * (problem_.least - 1); }

    // Each `least` gifts earn the bonus. Returns the resources of the rest.
    Mask counted(int gifts, int place, Value& value) const {
        value += unit * piece_.bonus * (gifts / problem_.least);
        return ~(~Mask() << (problem_.least - 1 - gifts % problem_.least)) << place;
    }

    // What a path records of its length. With no greatest one, all that are long enough are alike.
    int recorded(int edges) const {
        if (most_ < INT_MAX) return edges;
        return problem_.odd          ? edges % 2
               : problem_.least == 3 ? 0
                                     : std::min(edges, problem_.least - 1);
    }
    // For a sum of such records. A loop of paths has three edges or more.
    bool closes(int edges) const {
        if (most_ < INT_MAX || problem_.least > 3) return problem_.accepts(edges);
        return !problem_.odd || edges % 2;
    }

    // Adds a path, unless there is no way to close it.
    bool leave_open(int from, int to, int edges, Paths& paths) {
        if (!leading_out_[from] || !leading_out_[to] || edges >= most_) return false;
        edges = recorded(edges);
        require(edges <= UINT16_MAX, "a path is too long");
        const Path path{uint8_t(from), uint8_t(to), uint16_t(edges)};
        if (most_ - edges <= 3) {
            const auto [known, is_new] = closable_.try_emplace(std::bit_cast<uint32_t>(path));
            if (is_new)
                known->second = leads_to(bag_->resources[from], bag_->resources[to], edges, -1);
            if (!known->second) return false;
        }
        return paths.add(path), true;
    }

    // Between its first and last edge, the way may run along other paths below this node.
    // This only spares states, so a hub, which every node would search anew, is taken to lead on.
    bool leads_to(int from, int to, int edges, int previous) {
        if (graph_.degree(from) > hub_degree) return true;
        problem_.spend(graph_.rows[from].size());
        if (closes(edges + 1) && graph_.joined(from, to) && unspent(from, to)) return true;
        return edges + 1 < most_ && std::ranges::any_of(graph_.rows[from], [&](int v) {
                   return v != to && v != previous && (previous >= 0 || unspent(from, v)) &&
                          leads_to(v, to, edges + 1, from);
               });
    }

    const Piece& piece_;
    const Graph& graph_;
    Problem& problem_;
    const int most_;
    const Value best_worth_;
    Graph onward_;  // The edges that cycles other than triangles need.
    std::vector<std::pair<int, int>>
        owners_;  // The first and last star with such an edge at each vertex.
    const Bag<width>* bag_ = nullptr;
    Mask leading_out_, counters_;
    std::vector<int> shared_pools_;  // The first place of each.
    std::unordered_map<uint32_t, bool> closable_;
};

}  // namespace checker
