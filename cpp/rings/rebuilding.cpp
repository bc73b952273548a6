#include "rings/rebuilding.h"

#include <utility>

#include "engine/portable.h"
#include "engine/random.h"
#include "rings/plan.h"

namespace cyclepack::rings {
namespace {

constexpr size_t most_near = 32, longest_string = 10, most_lifted = 16;

class Builder {
public:
    Builder(const Layout& layout, const Aim& aim, uint64_t seed)
        : plan(layout, aim), random(seed), layout_(layout), aim_(aim), marks_(layout.size()) {
        for (Vertex v = 0; v < layout.size(); ++v) {
            std::vector<int64_t>& arcs = near_.emplace_back();
            if (!layout.room[v]) continue;
            for (int64_t arc = layout.graph.offsets[v]; arc < layout.graph.offsets[v + 1]; ++arc)
                if (const Vertex w = layout.graph.targets[arc];
                    !layout.is_gateway(w) && layout.room[w])
                    arcs.push_back(arc);
            std::ranges::stable_sort(arcs, {}, [&](int64_t arc) { return layout.costs[arc]; });
            arcs.resize(std::min(arcs.size(), most_near));
            plan.work += 10 + 3 * layout.graph.degree(v);
        }
    }

    // Puts a free site into a ring, alone or with others, or starts a ring with it.
    void serve(Vertex v, int patience, bool anew = false) {
        anew |= aim_.of_ring > 0;
        if (!is_free(v) || (anew && found_ring(v, patience)) || insert(v)) return;
        if (aim_.of_vertices[v] > 0 && attach(v, patience)) return;
        if (!anew) found_ring(v, patience);
    }

    void drop_faulty() {
        for (size_t i = 0; i < plan.touched.size(); ++i)
            if (!plan.holds(plan.routes[plan.touched[i]])) plan.set(plan.touched[i], {});
    }

    void shake(Vertex centre) {
        if (random.below(8) == 0 && reconnect(centre)) return drop_faulty();
        std::vector<Vertex> free = ruin(centre);
        for (size_t i = free.size(); i > 1; --i) std::swap(free[i - 1], free[random.below(i)]);
        if (const uint32_t order = random.below(4); order == 0)
            std::ranges::stable_sort(free, std::greater(),
                                     [&](Vertex v) { return layout_.loads[v]; });
        else if (order == 1)
            std::ranges::stable_sort(free, std::greater(), [&](Vertex v) { return cost_home(v); });
        const size_t founder = random.below(8 * free.size() + 1);
        for (size_t i = 0; i < free.size(); ++i) serve(free[i], 30, i == founder);
        for (Vertex v : free)
            if (is_free(v)) insert(v);
        drop_faulty();
    }

    Plan plan;
    Random random;

private:
    bool is_free(Vertex v) const { return plan.left[v] > 0; }
    Amount cost_home(Vertex v) const {
        const int64_t last = layout_.graph.offsets[v + 1] - 1;
        return layout_.graph.degree(v) && layout_.is_gateway(layout_.graph.targets[last])
                   ? layout_.costs[last]
                   : -hopeless;
    }

    // Lifts a string from each of a few rings near the centre. Returns the free sites there.
    std::vector<Vertex> ruin(Vertex centre) {
        std::vector<Vertex> around{centre}, free;
        const size_t wanted = 2 + random.below(most_lifted);
        size_t lifted = 0;
        marks_[centre] = ++mark_;
        for (size_t i = 0; i < around.size() && i < 4 * most_lifted; ++i) {
            const Vertex v = around[i];
            const int32_t index = plan.route_of[v];
            if (index >= 0 && lifted < wanted && std::ranges::count(plan.touched, index) == 0)
                for (Vertex u : lift_string(v)) {
                    ++lifted;
                    if (std::exchange(marks_[u], mark_) != mark_) around.push_back(u);
                }
            if (lifted >= wanted && !is_free(v)) continue;
            for (int64_t arc : near_[v])
                if (const Vertex w = layout_.graph.targets[arc];
                    std::exchange(marks_[w], mark_) != mark_)
                    around.push_back(w);
            plan.work += 2 + int64_t(near_[v].size()) / 3;
        }
        for (Vertex v : around)
            if (is_free(v)) free.push_back(v);
        return free;
    }

    // Where no link bridges the gap, other strings are tried, and at last a short ring goes whole.
    std::vector<Vertex> lift_string(Vertex v) {
        const int32_t index = plan.route_of[v];
        std::vector<Vertex> path = plan.routes[index].path;
        const size_t sites = size_t(plan.routes[index].sites), first_site = layout_.homed();
        if (!layout_.homed())
            std::rotate(path.begin(), path.begin() + (plan.place[v] + sites - sites / 2) % sites,
                        path.end());
        const size_t at = layout_.homed() ? size_t(plan.place[v]) : sites / 2;
        for (int attempt = 0; attempt < 4 && !aim_.of_ring; ++attempt) {
            const size_t count = 1 + random.below(std::min(sites, longest_string));
            if (count + 3 > path.size()) break;
            const size_t begin = std::clamp(at - std::min<size_t>(at, random.below(count)),
                                            first_site, first_site + sites - count);
            const Vertex before = path[(begin + path.size() - 1) % path.size()];
            if (layout_.arc(before, path[(begin + count) % path.size()]) < 0) continue;
            std::vector<Vertex> string(path.begin() + begin, path.begin() + begin + count);
            path.erase(path.begin() + begin, path.begin() + begin + count);
            return plan.set(index, std::move(path)), string;
        }
        if (sites > 2 * most_lifted) return {};
        plan.set(index, {});
        std::erase_if(path, [&](Vertex u) { return layout_.is_gateway(u); });
        return path;
    }

    // Joins the site to a neighbour, by reversing a stretch of its ring or by trading tails.
    bool reconnect(Vertex v) {
        if (near_[v].empty() || plan.route_of[v] < 0) return false;
        const Vertex w =
            layout_.graph.targets[near_[v][random.below(std::min<size_t>(near_[v].size(), 8))]];
        const int32_t own = plan.route_of[v], other = plan.route_of[w];
        if (other < 0) return false;
        std::vector<Vertex> path = plan.routes[own].path;
        if (own == other) {
            const auto [first, last] = std::minmax(plan.place[v], plan.place[w]);
            const int shift = int(random.below(2));
            std::reverse(path.begin() + first + shift, path.begin() + last + shift);
            return plan.set(own, std::move(path)), true;
        }
        if (!layout_.homed()) return false;
        auto spelled = [&](int32_t index) {
            std::vector<Vertex> full = plan.routes[index].path;
            if (!layout_.is_gateway(full.back())) full.push_back(full[0]);
            if (random.below(2)) std::ranges::reverse(full);
            return full;
        };
        const std::vector<Vertex> a = spelled(own), b = spelled(other);
        const auto cut_a = std::ranges::find(a, v) + 1, cut_b = std::ranges::find(b, w);
        std::vector<Vertex> one(a.begin(), cut_a), two(b.begin(), cut_b);
        one.insert(one.end(), cut_b, b.end()), two.insert(two.end(), cut_a, a.end());
        for (auto* ring : {&one, &two}) {
            const bool returns = ring->front() == ring->back();
            if (!(returns ? layout_.returns : layout_.crosses)) return false;
            if (returns) ring->pop_back();
        }
        plan.set(other, {}), plan.set(own, std::move(one));
        if (two.size() > 2) plan.set(other, std::move(two));
        for (Vertex gateway : {a.front(), a.back(), b.front(), b.back()})
            if (plan.left[gateway] < 0) return plan.undo(), false;
        return true;
    }

    // The vertex after this place of the route, or the one before it.
    static Vertex beside(const Route& route, int32_t place, bool after) {
        return route
            .path[(size_t(place) + (after ? 1 : route.path.size() - 1)) % route.path.size()];
    }

    bool insert(Vertex v) {
        Amount best = hopeless;
        int32_t best_route = -1, best_place = 0;
        for (int64_t in : near_[v]) {
            const Vertex a = layout_.graph.targets[in];
            const int32_t index = plan.route_of[a];
            if (index < 0) continue;
            const Route& route = plan.routes[index];
            if (route.sites >= layout_.most || route.load + layout_.loads[v] > layout_.capacity)
                continue;
            for (const bool after : {true, false}) {
                const Vertex b = beside(route, plan.place[a], after);
                const int64_t out = layout_.arc(v, b), old = out < 0 ? -1 : layout_.arc(a, b);
                plan.work += 2;
                if (old < 0) continue;
                auto change = [&](const std::vector<Amount>& of) {
                    return of[in] + of[out] - of[old];
                };
                const Amount gain = aim_.of_vertices[v] - change(layout_.costs);
                if (gain > best && (gain > 0 || !layout_.accepts(route.sites)) &&
                    route.length + change(layout_.lengths) <= layout_.perimeter &&
                    random.below(100))
                    best = gain, best_route = index, best_place = plan.place[a] + after;
            }
        }
        plan.work += 3 + int64_t(near_[v].size()) / 2;
        if (best_route >= 0) splice(best_route, best_place, {&v, 1});
        return best_route >= 0;
    }

    void splice(int32_t index, int32_t place, std::span<const Vertex> sites) {
        std::vector<Vertex> path = plan.routes[index].path;
        path.insert(path.begin() + place, sites.begin(), sites.end());
        plan.set(index, std::move(path));
    }

    // A path of free sites from this one takes the place of a link.
    bool attach(Vertex v, int patience) {
        for (int tries = 0; int64_t in : near_[v]) {
            const Vertex a = layout_.graph.targets[in];
            const int32_t index = plan.route_of[a];
            if (index < 0) continue;
            const Route& route = plan.routes[index];
            if (route.sites + 2 > layout_.most || route.load + layout_.loads[v] > layout_.capacity)
                continue;
            const bool after = random.below(2);
            const Vertex b = beside(route, plan.place[a], after);
            const int64_t old = layout_.arc(a, b);
            const Step start{v, 0, -layout_.costs[in], route.load,
                             route.length + layout_.lengths[in] - layout_.lengths[old]};
            std::vector<Vertex> ear =
                wander(start, route.sites, patience, [&](Vertex u, auto offer) {
                    if (const int64_t out = layout_.arc(u, b); out >= 0) offer(out);
                });
            if (!ear.empty()) {
                ear.pop_back();
                if (!after) std::ranges::reverse(ear);
                return splice(index, plan.place[a] + after, ear), true;
            }
            if (++tries == 2) break;
        }
        return false;
    }

    bool found_ring(Vertex v, int patience) {
        const Graph& graph = layout_.graph;
        auto each_gateway = [&](Vertex u, auto visit) {
            for (int64_t arc = graph.offsets[u + 1];
                 arc-- > graph.offsets[u] && layout_.is_gateway(graph.targets[arc]);)
                if (is_free(graph.targets[arc])) visit(arc);
        };
        Step start{v, 0, 0, 0, 0};
        Vertex home = v;
        if (layout_.homed()) {
            int64_t in = -1;
            each_gateway(v, [&](int64_t arc) {
                if (in < 0 ||
                    layout_.costs[arc] * (1 + random.below(2)) < layout_.costs[in] * 3 / 2)
                    in = arc;
            });
            if (in < 0) return false;
            home = graph.targets[in], start.gain = -layout_.costs[in],
            start.length = layout_.lengths[in];
        }
        std::vector<Vertex> ring = wander(start, 0, patience, [&](Vertex u, auto offer) {
            const bool can_return = layout_.returns && steps_.size() + layout_.homed() >= 3;
            if (const int64_t out = can_return ? layout_.arc(u, home) : -1; out >= 0) offer(out);
            if (layout_.crosses)
                each_gateway(u, [&](int64_t arc) {
                    if (graph.targets[arc] != home) offer(arc);
                });
        });
        if (ring.empty()) return false;
        if (ring.back() == home) ring.pop_back();
        if (layout_.homed()) ring.insert(ring.begin(), home);
        const int32_t index = plan.set(-1, std::move(ring));
        // A ring that is too short grows by its neighbours.
        for (size_t i = 0;
             i < plan.routes[index].path.size() && !layout_.accepts(plan.routes[index].sites); ++i)
            for (int64_t arc : near_[plan.routes[index].path[i]])
                if (is_free(graph.targets[arc]) && !layout_.accepts(plan.routes[index].sites) &&
                    insert(graph.targets[arc]))
                    i = 0;
        return true;
    }

    struct Step {
        Vertex site;
        size_t tried;
        Amount gain, load, length;
    };

    // The best path of free sites that a short search finds, and the end that it reaches. `ends`
    // offers the arcs by which a site can end it. A path that makes the ring whole goes first.
    template <class Ends>
    std::vector<Vertex> wander(Step start, int sites, int patience, Ends ends) {
        std::vector<Vertex> best;
        std::pair<bool, Amount> best_merit{false, hopeless};
        auto enter = [&](Step step) {
            step.gain += aim_.of_vertices[step.site], step.load += layout_.loads[step.site];
            if (step.load > layout_.capacity || step.length > layout_.perimeter) return;
            if (aim_.of_ring && best_merit.first && step.gain <= best_merit.second) return;
            steps_.push_back(step), --plan.left[step.site], plan.work += 5;
            ends(step.site, [&](int64_t arc) {
                const std::pair merit(layout_.accepts(sites + int(steps_.size())),
                                      step.gain - layout_.costs[arc]);
                if (merit <= best_merit || step.length + layout_.lengths[arc] > layout_.perimeter)
                    return;
                best_merit = merit, best.clear();
                for (const Step& each : steps_) best.push_back(each.site);
                best.push_back(layout_.graph.targets[arc]);
            });
        };
        // Most searches stay shallow, so as not to get lost.
        const int deepest = std::min(layout_.most - sites, random.below(4) ? 8 : patience);
        for (enter(start); !steps_.empty();) {
            Step& here = steps_.back();
            const auto& arcs = near_[here.site];
            if (patience <= 0 || int(steps_.size()) >= deepest || here.tried == arcs.size()) {
                ++plan.left[here.site], steps_.pop_back();
                continue;
            }
            const int64_t arc = arcs[here.tried++];
            const Vertex w = layout_.graph.targets[arc];
            ++plan.work;
            if (!is_free(w) || (arcs.size() > 2 && random.below(8) == 0)) continue;
            --patience;
            enter({w, 0, here.gain - layout_.costs[arc], here.load,
                   here.length + layout_.lengths[arc]});
        }
        return best;
    }

    const Layout& layout_;
    const Aim& aim_;
    std::vector<std::vector<int64_t>> near_;  // The cheapest arcs to sites.
    std::vector<int64_t> marks_;
    int64_t mark_ = 0;
    std::vector<Step> steps_;
};

}  // namespace

Rebuilt rebuild(const Layout& layout, const Aim& aim, const Packing& rings, double heat,
                int64_t allowance, uint64_t seed, const Budget& budget) {
    Builder builder(layout, aim, seed);
    Plan& plan = builder.plan;
    for (size_t i = 0; i < rings.size(); ++i)
        plan.set(-1, {rings[i].begin(), rings[i].end()}), plan.commit();
    std::vector<Vertex> sites;
    for (Vertex v = 0; v < layout.site_count; ++v)
        if (layout.room[v]) sites.push_back(v);
    auto settle = [&](Amount least) { plan.gain >= least ? plan.commit() : plan.undo(); };
    for (int pass = 0; pass < 2 && !budget.expired(); ++pass)
        for (Vertex v : sites) {
            const Amount before = plan.gain;
            builder.serve(v, 200), builder.drop_faulty(), settle(before);
        }

    Rebuilt best{plan.packing()};
    Amount best_gain = plan.gain;
    const int64_t began = plan.work;
    int64_t next_copy = began;
    for (int turn = 0; plan.work - began < allowance && !sites.empty(); ++turn) {
        if (turn % 64 == 0 && budget.expired()) break;
        const double progress = double(plan.work - began) / double(allowance);
        const double temperature = heat * portable::exp(-4.6 * progress);
        const Amount before = plan.gain;
        builder.shake(sites[builder.random.below(sites.size())]);
        settle(before + Amount(temperature * portable::log(1 - builder.random.unit())));
        plan.work += 30;
        if (plan.gain > best_gain && plan.work >= next_copy) {
            best.plan = plan.packing(), best_gain = plan.gain;
            next_copy = plan.work + 5 * int64_t(sites.size());
        }
    }
    if (plan.gain > best_gain) best.plan = plan.packing();
    best.work = plan.work;
    return best;
}

}  // namespace cyclepack::rings
