#include "rings/links_bound.h"

#include <cmath>
#include <numeric>
#include <tuple>

namespace cyclepack::rings {
namespace {

// A ring gains the prices of its vertices, plus half of what its links gain: a link gains what its
// two ends do beyond their prices, less twice its cost. (An open ring pays half the price of each
// gateway, which is less.) With gateways, the links between sites hold no cycle.
Amount evaluate(const Layout& layout, const Aim& aim, const std::vector<Amount>& gains,
                const std::vector<Amount>& prices, std::vector<int32_t>& degrees, int64_t& work) {
    std::vector<std::tuple<Amount, Vertex, Vertex>> links;
    Amount twice = 0;
    for (Vertex u = 0; u < layout.size(); ++u) {
        twice += 2 * layout.room[u] * prices[u];
        for (int64_t arc = layout.graph.offsets[u]; arc < layout.graph.offsets[u + 1]; ++arc) {
            const Vertex v = layout.graph.targets[arc];
            const Amount gain = gains[u] - prices[u] + gains[v] - prices[v] -
                                (aim.costed ? 2 * layout.costs[arc] : 0);
            if (u < v && gain > 0) links.emplace_back(-gain, u, v);
        }
    }
    std::vector<Vertex> leaders(layout.size());
    std::iota(leaders.begin(), leaders.end(), 0);
    auto leader = [&](Vertex v) {
        while (leaders[v] != v) v = leaders[v] = leaders[leaders[v]];
        return v;
    };
    if (layout.homed()) std::ranges::sort(links);
    degrees.assign(layout.size(), 0);
    for (const auto& [loss, u, v] : links) {
        if (layout.homed() && !layout.is_gateway(v)) {
            const Vertex a = leader(u), b = leader(v);
            if (a == b) continue;
            leaders[a] = b;
        }
        twice = std::min(twice - loss, -hopeless), ++degrees[u], ++degrees[v];
    }
    work += 20 + int64_t(layout.graph.targets.size() / 3 + links.size() * (layout.homed() ? 8 : 1));
    return twice / 2;
}

}  // namespace

LinksBound bound_by_links(const Layout& layout, const Aim& aim, std::vector<Amount> prices,
                          Amount reached, int64_t allowance, const Budget& budget) {
    std::vector<Amount> gains = aim.of_vertices;
    for (Vertex v = 0; v < layout.site_count; ++v)
        gains[v] += (aim.of_ring + layout.least - 1) / layout.least;
    const Amount dearest = 2 * std::ranges::max(gains);
    std::vector<int32_t> degrees;
    std::vector<double> direction(layout.size());
    LinksBound best{prices, 0};
    Amount bound = best.bound = evaluate(layout, aim, gains, prices, degrees, best.work);
    double pace = 0.5;
    for (int idle = 0; best.work < allowance && best.bound > reached && pace > 1e-6;) {
        if (budget.expired()) break;
        double norm = 0;
        for (Vertex v = 0; v < layout.size(); ++v) {
            const double excess = degrees[v] / 2.0 - double(layout.room[v]);
            direction[v] = 0.3 * excess + 0.7 * direction[v];
            if (!layout.is_row(v) || (!prices[v] && direction[v] < 0)) direction[v] = 0;
            norm += direction[v] * direction[v];
        }
        const double length = pace * double(best.bound - reached) / std::max(norm, 1.0);
        for (Vertex v = 0; v < layout.size(); ++v)
            prices[v] = Amount(std::clamp(double(prices[v]) + length * direction[v], 0.0,
                                          double(dearest / std::max<int64_t>(layout.room[v], 1))));
        bound = evaluate(layout, aim, gains, prices, degrees, best.work);
        if (bound < best.bound) best.bound = bound, best.prices = prices, idle = 0, pace *= 1.02;
        else if (++idle > 15) pace /= 2, idle = 0;
    }
    return best;
}

}  // namespace cyclepack::rings
