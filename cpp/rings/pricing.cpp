#include "rings/pricing.h"

#include <numeric>
#include <tuple>

#include "engine/parallel.h"
#include "engine/random.h"

namespace cyclepack::rings {
namespace {

Amount share_of(const Layout& layout, Ring ring, Amount gain) {
    const auto sites = std::ranges::count_if(ring, [&](Vertex v) { return !layout.is_gateway(v); });
    return (gain + sites - 1) / sites;
}

// Rings that compete for being handed on: each site keeps its best few.
class Candidates {
public:
    void add(Ring ring, Amount merit) { rings_.add(ring), merits_.push_back(merit); }

    Packing best(const Layout& layout) const {
        constexpr int each_site = 3;
        std::vector<int32_t> order(rings_.size()), taken(layout.site_count);
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater(), [&](int32_t j) { return merits_[j]; });
        Packing chosen;
        for (int32_t j : order) {
            bool wanted = false;
            for (Vertex v : rings_[j]) wanted |= !layout.is_gateway(v) && taken[v] < each_site;
            if (!wanted) continue;
            for (Vertex v : rings_[j])
                if (!layout.is_gateway(v)) ++taken[v];
            chosen.add(rings_[j]);
        }
        return chosen;
    }

private:
    Packing rings_;
    std::vector<Amount> merits_;
};

// Every ring is a walk, so prices under which no walk gains are a proof too.
void price_walks(const Layout& layout, RingSearch& search, Vertex root, Candidates& walks,
                 const Budget& budget) {
    std::vector<Vertex> walk, sites(search.ball().begin(), search.ball().end());
    for (Vertex first : layout.graph[root])
        if (const Amount gain = search.best_walk(&walk, first); gain > 0)
            walks.add(walk, share_of(layout, walk, gain));
    if (!layout.homed()) sites.push_back(root);
    for (Amount gain; !budget.expired() && (gain = search.best_walk(&walk)) > 0;)
        search.raise(sites, share_of(layout, walk, gain));
}

}  // namespace

std::vector<Vertex> all_roots(const Layout& layout) {
    const Vertex first = layout.homed() ? layout.site_count : 0;
    std::vector<Vertex> roots(layout.size() - first);
    std::iota(roots.begin(), roots.end(), first);
    return roots;
}

static Pricing price_from(std::span<const Vertex> roots, const Layout& layout, const Aim& aim,
                          const Prices& prices, int64_t patience, const Budget& budget) {
    // Long walks from each of many roots would take all the time, and prove little.
    const int64_t root_count = layout.homed() ? layout.size() - layout.site_count : layout.size();
    const int64_t table_patience =
        layout.most <= 8 ? -no_floor : 500'000 + 100'000'000 / root_count;
    RingSearch search(layout, aim, prices, budget);
    const std::vector<Amount> first_gains = search.gains;
    Candidates rings, walks;
    Pricing pricing;
    const RingSearch::Found found = [&](Ring ring, Amount gain) {
        Amount first_gain = gain;
        for (Vertex v : ring) first_gain += first_gains[v] - search.gains[v];
        rings.add(ring, share_of(layout, ring, first_gain));
        search.raise(ring, share_of(layout, ring, gain));
    };
    for (Vertex root : roots) {
        const auto end = search.from(root, table_patience, patience, found);
        if (end == RingSearch::End::impatient) price_walks(layout, search, root, walks, budget);
        if (end == RingSearch::End::too_long || budget.expired()) {
            pricing.proven = false;
            break;
        }
    }
    for (Vertex v = 0; v < layout.size(); ++v)
        pricing.rises.push_back(first_gains[v] - search.gains[v]);
    pricing.rings = rings.best(layout), pricing.walks = walks.best(layout);
    pricing.work = search.work;
    return pricing;
}

// Each range of roots raises prices by itself, and the highest rise serves them all.
Pricing price(const Layout& layout, const Aim& aim, const Prices& prices, int64_t patience,
              const Budget& budget) {
    const std::vector<Vertex> roots = all_roots(layout);
    std::vector<Pricing> ranges(
        std::min<size_t>({roots.size(), size_t(1 + layout.size() / 3000), 16}));
    parallel_for(ranges.size(), [&](size_t i) {
        const size_t begin = roots.size() * i / ranges.size();
        const size_t end = roots.size() * (i + 1) / ranges.size();
        ranges[i] = price_from(std::span(roots).subspan(begin, end - begin), layout, aim, prices,
                               patience, budget);
    });
    Pricing& all = ranges[0];
    for (const Pricing& range : std::span(ranges).subspan(1)) {
        for (Vertex v = 0; v < layout.size(); ++v)
            all.rises[v] = std::max(all.rises[v], range.rises[v]);
        for (size_t j = 0; j < range.rings.size(); ++j) all.rings.add(range.rings[j]);
        for (size_t j = 0; j < range.walks.size(); ++j) all.walks.add(range.walks[j]);
        all.proven &= range.proven, all.work += range.work;
    }
    return std::move(all);
}

Listing list_rings(const Layout& layout, RingSearch& search, std::span<const Vertex> roots,
                   size_t most, int64_t patience) {
    struct Entry {
        uint64_t digest;
        Amount gain;
        int32_t ring;
    };
    std::vector<Entry> entries;
    Packing rings;
    auto same_rows = [&](Ring a, Ring b) {
        auto within = [&](Ring some, Ring all) {
            return std::ranges::all_of(some, [&](Vertex v) {
                return !layout.is_row(v) || std::ranges::find(all, v) != all.end();
            });
        };
        return within(a, b) && within(b, a);
    };
    auto thin = [&] {
        search.work += 12 * int64_t(entries.size());
        std::ranges::sort(entries, {}, [](const Entry& entry) {
            return std::tuple(entry.digest, -entry.gain, entry.ring);
        });
        const auto repeats = std::ranges::unique(entries, [&](const Entry& a, const Entry& b) {
            return a.digest == b.digest && same_rows(rings[a.ring], rings[b.ring]);
        });
        entries.erase(repeats.begin(), repeats.end());
        if (entries.size() > most) {
            std::ranges::stable_sort(entries, std::greater(), &Entry::gain);
            search.floor = entries[most].gain, entries.resize(most);
        }
        Packing kept;
        for (Entry& entry : entries)
            kept.add(rings[entry.ring]), entry.ring = int32_t(kept.size() - 1);
        rings = std::move(kept);
    };
    const RingSearch::Found found = [&](Ring ring, Amount gain) {
        uint64_t digest = 0;
        for (Vertex v : ring) digest += layout.is_row(v) ? scramble(uint64_t(v) + 1) : 0;
        entries.push_back({digest, gain, int32_t(rings.size())}), rings.add(ring);
        if (entries.size() > 2 * most) thin();
    };
    bool complete = true;
    const int64_t limit = search.work + patience;
    for (Vertex root : roots) {
        const int64_t left = limit - search.work;
        complete &= left > 0 && search.from(root, left, left, found) == RingSearch::End::complete;
    }
    thin();
    return {std::move(rings), complete};
}

}  // namespace cyclepack::rings
