// The rings of one part of a ring plan that gain more than a floor under given prices.
#pragma once

#include <map>
#include <queue>

#include "graph.h"

namespace checker {

struct Link {
    int to;
    Value cost, length;
};

// Sites come first, and then gateways. Each row of links is sorted.
struct Sites {
    std::vector<std::vector<Link>> links;
    int site_count;
    Values loads, room;
    Vertices steps;  // Each site takes one or more, and no ring over `most_steps`.
    int most_steps;
    Value capacity, perimeter;
    bool returns, crosses, gateways_are_rows;

    int size() const { return int(links.size()); }
    bool homed() const { return site_count < size(); }
    const Link* link(int u, int v) const {
        const auto found = std::ranges::lower_bound(links[u], v, {}, &Link::to);
        return found != links[u].end() && found->to == v ? &*found : nullptr;
    }
};

struct Gains {
    Values of_vertices;
    Value of_ring;
    bool costed;
    Values prices;  // Of the vertices, and then of the sets.
    Vertices divisors;
    std::vector<std::vector<int>> listed_in;  // For each row, the sets that list it.
};

// For each set of rows among the vertices, the most that a ring on it gains before any price.
using Rings = std::map<std::vector<int>, Value>;

// Each ring is followed from its least gateway or, if there are none, from its least site. A path
// is given up when no walk that continues it could pass the floor, or when it is not the cheapest
// way through its sites.
class RingLister {
public:
    RingLister(const Sites& sites, const Gains& gains, Problem& problem, Value floor)
        : sites_(sites),
          gains_(gains),
          problem_(problem),
          floor_(floor),
          index_(sites.size(), -1),
          used_(sites.size()),
          remainders_(gains.divisors.size()) {
        for (int v = 0; v < sites.size(); ++v) none_gains_ &= net(v) <= 0;
    }

    Rings list(size_t most) {
        for (root_ = sites_.homed() ? sites_.site_count : 0; root_ < sites_.size(); ++root_) {
            if (!sites_.room[root_] || sites_.loads[root_] > sites_.capacity) continue;
            find_nearby(), find_walks(), follow_paths(most);
            if (rings_.size() >= most) break;
        }
        return std::move(rings_);
    }

private:
    static constexpr Value none = -(Value(1) << 61), ceiling = Value(1) << 59;

    struct Walks {
        Value best = none, second = none;  // The second begins with another step than `first`.
        int first = -1;
        bool operator==(const Walks& other) const {
            return best == other.best && second == other.second;
        }
    };
    struct Place {
        int vertex;
        const Link* by;
        Value gain, paid, load, length;  // The gain is before prices.
        int steps;
        size_t next_link, notes;
    };

    Value net(int v) const { return gains_.of_vertices[v] - gains_.prices[v]; }
    Value cost(const Link& link) const { return gains_.costed ? link.cost : 0; }
    bool may_pass(int v) const { return v < sites_.site_count && (sites_.homed() || v > root_); }
    bool may_end(int v) const {
        return v == root_
                   ? sites_.returns
                   : sites_.crosses && v > root_ && sites_.room[v] > 0 && v >= sites_.site_count;
    }
    void count(int64_t work) {
        if ((work_ += work) > 100'000) work_ = 0, problem_.poll();
    }

    // The distances from the root, as far as a ring of this weight can go and still end.
    template <class Weight>
    std::map<int, Value> within(Value weight_of_ring, Weight weight) {
        const Value radius = sites_.crosses ? weight_of_ring : weight_of_ring / 2;
        std::map<int, Value> distances;
        std::priority_queue<std::pair<Value, int>> queue;
        for (queue.push({0, root_}); !queue.empty();) {
            const auto [negated, v] = queue.top();
            queue.pop();
            if (!distances.emplace(v, -negated).second) continue;
            for (const Link& link : sites_.links[v])
                if (may_pass(link.to) && weight(v, link) - negated <= radius &&
                    !distances.contains(link.to))
                    queue.push({negated - weight(v, link), link.to});
            count(10 * int64_t(sites_.links[v].size()));
        }
        return distances;
    }

    void find_nearby() {
        for (int v : nearby_) index_[v] = -1;
        nearby_.clear(), hops_.clear(), way_back_.clear();
        const bool by_loss = none_gains_ && problem_.most > 8;
        std::map<int, Value> losses, lengths;
        if (by_loss)
            losses = within(2 * (gains_.of_ring - floor_), [&](int v, const Link& link) {
                return 2 * cost(link) - net(v) - net(link.to);
            });
        if (sites_.perimeter)
            lengths = within(sites_.perimeter, [](int, const Link& link) { return link.length; });
        const int most_hops = sites_.crosses ? problem_.most : (problem_.most + sites_.homed()) / 2;
        for (int i = -1; i < int(nearby_.size()); ++i) {
            const int hops = i < 0 ? 1 : hops_[i] + 1;
            if (hops > most_hops) break;
            for (const Link& link : sites_.links[i < 0 ? root_ : nearby_[i]]) {
                const int v = link.to;
                if (!may_pass(v) || index_[v] >= 0 || (by_loss && !losses.contains(v))) continue;
                if (sites_.perimeter && !lengths.contains(v)) continue;
                index_[v] = int(nearby_.size()), nearby_.push_back(v), hops_.push_back(hops);
                way_back_.push_back(sites_.perimeter && !sites_.crosses ? lengths[v] : 0);
            }
        }
    }

    // The most that a walk gains from v to an end, in so many more steps, if it does not turn back.
    Value walk(int steps, int v, int from) const {
        if (steps < 0) return none;
        const Walks& walks = walks_[std::min(size_t(steps), walks_.size() - 1)][index_[v]];
        return walks.first == from ? walks.second : walks.best;
    }

    void find_walks() {
        const bool single_steps =
            std::ranges::all_of(nearby_, [&](int v) { return sites_.steps[v] == 1; });
        const int levels =
            single_steps ? std::min(sites_.most_steps, int(nearby_.size())) : sites_.most_steps;
        walks_.clear();
        for (int steps = 0; steps < levels; ++steps) {
            std::vector<Walks> level;
            for (size_t i = 0; i < nearby_.size() && hops_[i] + steps <= sites_.most_steps; ++i) {
                Walks& own = level.emplace_back();
                for (const Link& link : sites_.links[nearby_[i]]) {
                    const int w = link.to;
                    Value rest = may_end(w) ? 0 : none;
                    if (index_[w] >= 0) rest = walk(steps - sites_.steps[w], w, nearby_[i]);
                    if (rest == none) continue;
                    const Value gain =
                        std::clamp(rest + (w == root_ ? 0 : net(w)) - cost(link), none, ceiling);
                    if (gain > own.best) own = {gain, own.best, w};
                    else own.second = std::max(own.second, gain);
                }
                count(int64_t(sites_.links[nearby_[i]].size()));
            }
            const bool steady = single_steps && steps &&
                                std::equal(level.begin(), level.end(), walks_.back().begin());
            if (steady) break;
            walks_.push_back(std::move(level));
        }
    }

    // The price of the vertex, and of each set that the path now holds once more.
    Value pay(int v) {
        Value price = 0;
        for (pending_ = {v}; !pending_.empty();) {
            const int row = pending_.back();
            pending_.pop_back(), price += gains_.prices[row];
            for (int set : gains_.listed_in[row]) {
                notes_.push_back(set);
                if (++remainders_[set] == gains_.divisors[set])
                    remainders_[set] = 0, pending_.push_back(sites_.size() + set);
            }
        }
        return price;
    }
    void refund(size_t notes) {
        for (; notes_.size() > notes; notes_.pop_back())
            if (remainders_[notes_.back()]-- == 0)
                remainders_[notes_.back()] = gains_.divisors[notes_.back()] - 1;
    }

    // Reversing the path's last sites gives the same ends and sites, cheaper and no longer. The
    // cheapest ring on a set of vertices allows that nowhere, in either direction.
    bool is_detour(const Link& next) const {
        const int last = int(path_.size()) - 1;
        for (int i = last - 2; i >= 0 && i >= last - 8; --i) {
            const Link* a = sites_.link(path_[i].vertex, path_[last].vertex);
            const Link* b = a ? sites_.link(path_[i + 1].vertex, next.to) : nullptr;
            const Link* old = path_[i + 1].by;
            if (b && a->cost + b->cost < old->cost + next.cost &&
                a->length + b->length <= old->length + next.length)
                return true;
        }
        return false;
    }

    void end_with(const Link& link) {
        const Place& here = path_.back();
        const bool closed = link.to == root_;
        if (!problem_.accepts(int(path_.size()) - sites_.homed())) return;
        if (path_.size() < (closed ? 3u : 2u) || (closed && path_[1].vertex > here.vertex)) return;
        const size_t notes = notes_.size();
        const Value gain = here.gain - cost(link), paid = here.paid + (closed ? 0 : pay(link.to));
        refund(notes);
        if (gain - paid <= floor_) return;
        std::vector<int> rows;
        for (const Place& place : path_) rows.push_back(place.vertex);
        if (!closed) rows.push_back(link.to);
        std::erase_if(rows,
                      [&](int v) { return v >= sites_.site_count && !sites_.gateways_are_rows; });
        std::ranges::sort(rows);
        Value& best = rings_.try_emplace(std::move(rows), gain).first->second;
        best = std::max(best, gain), count(50);
    }

    void follow_paths(size_t most) {
        const int first_steps = sites_.homed() ? 0 : sites_.steps[root_];
        path_ = {{root_, nullptr, gains_.of_ring + gains_.of_vertices[root_], pay(root_),
                  sites_.loads[root_], 0, first_steps, 0, 0}};
        while (!path_.empty()) {
            Place& here = path_.back();
            if (here.next_link == sites_.links[here.vertex].size() || rings_.size() >= most) {
                used_[here.vertex] = false, refund(here.notes), path_.pop_back();
                continue;
            }
            const Link& link = sites_.links[here.vertex][here.next_link++];
            const int v = link.to;
            const Value length = here.length + link.length, load = here.load + sites_.loads[v];
            count(1);
            if (may_end(v) && length <= sites_.perimeter) end_with(link);
            if (index_[v] < 0 || used_[v] || int(path_.size()) - sites_.homed() >= problem_.most)
                continue;
            if (load > sites_.capacity || length + way_back_[index_[v]] > sites_.perimeter)
                continue;
            const int steps = here.steps + sites_.steps[v];
            const Value gain = here.gain + gains_.of_vertices[v] - cost(link);
            const Value rest = walk(sites_.most_steps - steps, v, here.vertex);
            if (rest == none || gain - here.paid - gains_.prices[v] + rest <= floor_ ||
                is_detour(link))
                continue;
            const size_t notes = notes_.size();
            const Value paid = here.paid + pay(v);
            if (gain - paid + rest <= floor_) refund(notes);
            else
                used_[v] = true,
                path_.push_back({v, &link, gain, paid, load, length, steps, 0, notes});
        }
    }

    const Sites& sites_;
    const Gains& gains_;
    Problem& problem_;
    const Value floor_;
    bool none_gains_ = true;
    int root_ = 0;
    int64_t work_ = 0;
    std::vector<int> nearby_, hops_, index_;
    std::vector<Value> way_back_;
    std::vector<std::vector<Walks>> walks_;
    std::vector<Place> path_;
    std::vector<char> used_;
    std::vector<int> remainders_, notes_, pending_;
    Rings rings_;
};

}  // namespace checker
