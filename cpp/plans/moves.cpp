#include "plans/moves.h"

namespace cyclepack::plans {
namespace {

// A move must gain this share of what it removes, so that rounding cannot make it circle.
constexpr double sure = 1 - 1e-9;
// An exchange looks at so many seats, and at more where sites have many neighbours.
constexpr int few_seats = 2, many_seats = 10;
constexpr size_t many_neighbours = 10;
constexpr size_t longest_rerouted = 8;
constexpr int rerouting_patience = 40;

Ring operator+(Ring first, const Ring& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

}  // namespace

Moves::Moves(const geometry::Links& links, const Packing& near, const Items& items,
             std::vector<int64_t> weights, Rings& rings)
    : links_(links),
      near_(near),
      items_(items),
      weights_(std::move(weights)),
      rings_(rings),
      in_line_(links.size()),
      met_(links.size()) {}

void Moves::wake(Vertex v) {
    if (!in_line_[v]) in_line_[v] = true, line_.push_back(v);
}

bool Moves::step() {
    if (line_.empty()) return false;
    const Vertex v = line_.front();
    line_.pop_front();
    in_line_[v] = false;
    ++work;
    if (rings_.is_free(v) || rings_[v].hops() == 0) return true;
    if (reconnect(v) || relocate(v) || exchange(v) || reroute(v)) wake(v);
    return true;
}

void Moves::swap(Vertex v, Vertex u) {
    ++work;
    if (rings_.is_free(v) || rings_[u].ring == rings_[v].ring) return;
    const bool closed = !rings_.is_free(u);
    if (fit(u, v) == geometry::unjoined) return;
    if (closed ? fit(v, u) == geometry::unjoined : weight(u) != weight(v)) return;
    chain_ = {{v, -1, 0}, {u, 0, 0}};
    shift(1, closed);
}

// A chain: v leaves its seat, a site of another ring takes it, a third site takes that one's, and
// so on, until v or a free site takes the last. The chain that has gained most is extended first.
bool Moves::exchange(Vertex v) {
    chain_ = {{v, -1, sure * rings_[v].hops()}};
    open_ = {{chain_[0].gain, 0}};
    ++exchanges_;
    int seats = near_[v].size() < many_neighbours ? few_seats : many_seats;
    for (; seats > 0 && !open_.empty(); --seats) {
        std::ranges::pop_heap(open_);
        const auto [gain, at] = open_.back();
        open_.pop_back();
        const Vertex leaving = chain_[at].site;
        for (const Vertex anchor : rings_[leaving].beside)
            for (const Vertex u : near_[anchor]) {
                ++work;
                if (2 * links_.distance(anchor, u) >= gain) break;
                if (met_[u] == exchanges_) continue;
                int32_t same = at;
                while (same >= 0 && rings_[chain_[same].site].ring != rings_[u].ring)
                    same = chain_[same].parent;
                const double left = same < 0 ? gain - fit(u, leaving) : 0;
                if (left <= 0) continue;
                const bool closed = !rings_.is_free(u);
                if (!closed && weight(u) != weight(v)) continue;
                met_[u] = exchanges_;
                const auto last = int32_t(chain_.size());
                chain_.push_back({u, at, closed ? left + sure * rings_[u].hops() : left});
                if (!closed || fit(v, u) < chain_[last].gain) return shift(last, closed), true;
                open_.emplace_back(chain_[last].gain, last);
                std::ranges::push_heap(open_);
            }
    }
    return false;
}

void Moves::shift(int32_t last, bool closed) {
    std::vector<Vertex> gone;
    std::vector<Ring> made;
    Vertex coming = closed ? chain_[0].site : chain_[last].site;
    for (int32_t at = closed ? last : chain_[last].parent; at >= 0; at = chain_[at].parent) {
        const Vertex leaving = chain_[at].site;
        gone.push_back(leaving);
        made.push_back(rings_.of(leaving));
        made.back()[rings_[leaving].place] = std::exchange(coming, leaving);
    }
    rewrite(gone, std::move(made));
}

// v goes between two sites, of its own ring or another.
bool Moves::relocate(Vertex v) {
    const auto& seat = rings_[v];
    const size_t size = rings_.of(v).size();
    if (size == 3) return false;
    const double gain = sure * seat.hops() - links_.length(seat.beside[0], seat.beside[1]);
    if (gain <= 0) return false;
    for (const Vertex u : near_[v]) {
        if (rings_.is_free(u)) continue;
        const bool own = rings_[u].ring == seat.ring;
        if (!own && !(items_.accepts(size - 1) && items_.accepts(rings_.of(u).size() + 1)))
            continue;
        for (int side : {0, 1}) {
            ++work;
            const Vertex w = rings_[u].beside[side];
            if (w == v) continue;
            const double added = links_.distance(u, v) + links_.length(v, w);
            if (added >= gain + sure * rings_[u].hop[side]) continue;
            Ring host = rings_.path(w, side, rings_.of(u).size());
            std::erase(host, v);
            host.push_back(v);
            if (own) rewrite({v}, {host});
            else rewrite({v, u}, {host, rings_.path(seat.beside[1], 1, size - 1)});
            return true;
        }
    }
    return false;
}

// v is joined to a nearer site u in place of a neighbour p. That cuts a stretch out of their ring,
// or the same is done with a neighbour q of u, and p is joined to q. Then a stretch is reversed,
// or a ring is split, or two become one.
bool Moves::reconnect(Vertex v) {
    const auto& seat = rings_[v];
    const size_t size = rings_.of(v).size();
    const bool counted = weights_.empty();
    if (size == 3 && counted) return false;
    for (const Vertex u : near_[v]) {
        ++work;
        if (rings_.is_free(u) || u == seat.beside[0] || u == seat.beside[1]) continue;
        const bool own = rings_[u].ring == seat.ring;
        const size_t other = rings_.of(u).size();
        if (!own && (counted || !items_.accepts(size + other))) continue;
        const double added = links_.distance(v, u);
        for (int side : {0, 1}) {
            const Vertex p = seat.beside[side];
            // Within one ring: the sites from p up to u, without u.
            const size_t steps = size + (rings_[u].place - seat.place) * (2 * side - 1);
            const size_t between = steps % size - 1;
            // By the triangle inequality, a chord is no longer than the stretch that it cuts out.
            if (own && items_.accepts(size - between) && weightless(p, side, between))
                return rewrite({v}, {rings_.path(u, side, size - between)}), true;
            for (int way : {0, 1}) {
                ++work;
                const Vertex q = rings_[u].beside[way];
                const double removed = sure * (seat.hop[side] + rings_[u].hop[way]);
                if (p == q || added + links_.length(p, q) >= removed) continue;
                if (!own) {
                    rewrite({v, u}, {rings_.path(p, side, size) + rings_.path(u, !way, other)});
                } else if (way == side) {
                    rewrite({v}, {rings_.path(u, !side, between + 1) +
                                  rings_.path(q, side, size - between - 1)});
                } else if (!counted && items_.accepts(between) && items_.accepts(size - between)) {
                    rewrite({v},
                            {rings_.path(p, side, between), rings_.path(u, side, size - between)});
                } else {
                    continue;
                }
                return true;
            }
        }
    }
    return false;
}

// A short ring gives way to another through v, made of its own sites and free ones.
bool Moves::reroute(Vertex v) {
    const Ring& ring = rings_.of(v);
    if (ring.size() > longest_rerouted) return false;
    auto is_free = [&](Vertex u) { return rings_.is_free(u); };
    if (ring.size() == 3 && std::ranges::none_of(near_[v], is_free)) return false;
    double length = 0;
    for (const Vertex u : ring) length += rings_[u].hop[1];
    int patience = rerouting_patience;
    path_ = {v};
    if (!extend(path_, 0, sure * length, weight(ring), patience)) return false;
    return rewrite({v}, {path_}), true;
}

bool Moves::extend(Ring& path, double length, double most, int64_t worth, int& patience) {
    const Vertex first = path[0], last = path.back();
    if (items_.accepts(path.size()) && length + links_.length(last, first) < most &&
        weight(path) == worth)
        return true;
    if (path.size() >= std::min(size_t(items_.most), longest_rerouted) || --patience < 0)
        return false;
    for (const Vertex u : near_[last]) {
        ++work;
        if (!rings_.is_free(u) && rings_[u].ring != rings_[first].ring) continue;
        const double further = length + links_.distance(last, u);
        if (further + links_.distance(u, first) >= most || std::ranges::count(path, u)) continue;
        path.push_back(u);
        if (extend(path, further, most, worth, patience)) return true;
        path.pop_back();
    }
    return false;
}

bool Moves::weightless(Vertex v, int side, size_t count) const {
    for (; !weights_.empty() && count > 0; --count, v = rings_[v].beside[side])
        if (weights_[v] > 0) return false;
    return true;
}

int64_t Moves::weight(const Ring& sites) const {
    int64_t sum = 0;
    for (const Vertex v : sites) sum += weight(v);
    return sum;
}

void Moves::rewrite(const std::vector<Vertex>& gone, std::vector<Ring> made) {
    for (const Ring& ring : made) work += 10 + int64_t(ring.size());
    rings_.rewrite(gone, std::move(made), [&](Vertex v) {
        wake(v);
        if (rings_.is_free(v))
            for (const Vertex u : near_[v].first(std::min<size_t>(near_[v].size(), 3))) wake(u);
    });
}

}  // namespace cyclepack::plans
