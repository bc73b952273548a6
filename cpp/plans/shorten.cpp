#include "plans/shorten.h"

#include <stdexcept>

#include "engine/parallel.h"
#include "engine/random.h"
#include "plans/moves.h"

namespace cyclepack::plans {
namespace {

using geometry::SiteTree;

// A district is searched on its own, within the processor's cache and on any thread.
constexpr size_t district_size = 1 << 14;
constexpr size_t nearest = 12;
// Work is counted in distances. A descent seldom needs a fifth of its limit.
constexpr int64_t descent_per_site = 2000;
constexpr int64_t kicking_per_site = 3000, most_kicking = 300'000;

// Descends. Then it kicks crowded sites, which have much to choose from, and keeps what comes out
// shorter. That pays on small inputs only, so all districts share `kicking`.
void search(Moves& moves, Rings& rings, const Packing& near, int64_t kicking, Random random,
            const Budget& budget) {
    const auto count = int64_t(near.size());
    int64_t most = descent_per_site * count, next_look = 0;
    auto going = [&] {
        if (moves.work >= next_look) {
            if (budget.expired()) return false;
            next_look = moves.work + 4096;
        }
        return moves.work < most;
    };
    std::vector<Vertex> crowded;
    for (Vertex v = 0; v < count; ++v) {
        moves.wake(v);
        if (near[v].size() == nearest) crowded.push_back(v);
    }
    while (going() && moves.step()) continue;

    const auto crowd = int64_t(crowded.size());
    most = moves.work + std::min(kicking_per_site * crowd * crowd / count, kicking);
    while (going()) {
        const double before = rings.total();
        rings.mark();
        Vertex v = crowded[random.below(crowded.size())];
        for (int kicks = 0; kicks < 3 && !near[v].empty(); ++kicks) {
            const Vertex u = near[v][random.below(near[v].size())];
            moves.swap(std::exchange(v, u), u);
        }
        while (going() && moves.step()) continue;
        if (rings.total() >= before * (1 - 1e-9)) rings.undo();
    }
}

}  // namespace

Packing shorten(const SiteTree& tree, const Packing& given, const Items& items,
                std::span<const int64_t> weights, const Graph* blocked, uint64_t seed) {
    Vertex position_count = 0;
    for (const auto& site : tree.sites)
        position_count = std::max(position_count, site.position + 1);
    if ((!weights.empty() && weights.size() < size_t(position_count)) ||
        (blocked && blocked->size() < position_count))
        throw std::invalid_argument("weights and blocked pairs must go by position");

    // A ring belongs to the district of its first site.
    std::vector<Packing> districts(tree.sites.size() / district_size + 1);
    std::vector<int32_t> label(position_count, -1);
    for (size_t v = 0; v < tree.sites.size(); ++v)
        label[tree.sites[v].position] = int32_t(v * districts.size() / tree.sites.size());
    for (size_t i = 0; i < given.size(); ++i) {
        const int32_t own = label.at(given[i][0]);
        districts.at(own).add(given[i]);
        for (const Vertex position : given[i]) label.at(position) = own;
    }
    std::vector<std::vector<int32_t>> members(districts.size());
    for (size_t v = 0; v < tree.sites.size(); ++v)
        members[label[tree.sites[v].position]].push_back(int32_t(v));

    const Budget& budget = tree.pace.budget();
    parallel_for(districts.size(), [&](size_t d) {
        Packing& packing = districts[d];
        if (packing.size() == 0) return;
        try {
            std::vector<geometry::Site> sites;
            for (const int32_t v : members[d]) sites.push_back(tree.sites[v]);
            SiteTree own(std::move(sites), std::make_shared<geometry::Rule>(*tree.rule), budget);
            const geometry::Links links(own, blocked);
            const Packing near = links.nearest(nearest);
            std::vector<int64_t> own_weights;
            for (Vertex v = 0; v < links.size(); ++v) {
                label[own.sites[v].position] = v;
                if (!weights.empty()) own_weights.push_back(weights[own.sites[v].position]);
            }
            Rings rings(links);
            for (size_t i = 0; i < packing.size(); ++i) {
                Ring ring;
                for (const Vertex position : packing[i]) ring.push_back(label[position]);
                rings.lay(std::move(ring), [](Vertex) {});
            }
            Moves moves(links, near, items, std::move(own_weights), rings);
            search(moves, rings, near, most_kicking / int64_t(districts.size()), Random(seed + d),
                   budget);

            // Each ring is listed from its least site on, so that near rings get near numbers.
            packing = {};
            std::vector<bool> listed(links.size());
            for (Vertex v = 0; v < links.size(); ++v) {
                if (rings.is_free(v) || listed[v]) continue;
                const int side = rings[v].beside[1] < rings[v].beside[0];
                for (const Vertex u : rings.path(v, side, rings.of(v).size()))
                    listed[u] = true, packing.vertices.push_back(own.sites[u].position);
                packing.end_item();
            }
        } catch (const geometry::Expired&) {
            // The district's rings stay as they are.
        }
    });
    Packing all;
    for (const Packing& district : districts)
        for (size_t i = 0; i < district.size(); ++i) all.add(district[i]);
    return all;
}

}  // namespace cyclepack::plans
