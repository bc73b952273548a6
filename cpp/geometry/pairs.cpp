#include "geometry/pairs.h"

#include <bit>
#include <deque>
#include <numeric>
#include <utility>

namespace cyclepack::geometry {
namespace {

struct GivenUp {};

// Meets each pair of sites once, alone or within a pair of nodes that is decided as a whole.
template <bool listing>
class Walk {
public:
    Walk(SiteTree& tree, int64_t most, const Budget& patience)
        : tree_(tree), rule_(*tree.rule), most_(most), patience_(patience) {}

    bool run() {
        try {
            if (!tree_.nodes.empty()) between(tree_.nodes[0], tree_.nodes[0]);
            return census.edges <= most_;
        } catch (const GivenUp&) {
            return false;
        }
    }

    Census census;
    std::deque<std::pair<int32_t, int32_t>> edges;

private:
    void between(Node& a, Node& b) {
        const Band band = rule_.band(a.box, b.box);
        const Joined joined = rule_.filter(a.box, b.box, band);
        if (joined == Joined::none) return;
        if (joined == Joined::all) return record_all(a, b, Verdict::joined);
        auto& nodes = tree_.nodes;
        if (a.is_leaf() && b.is_leaf()) {
            if (!tree_.twins(a) || !tree_.twins(b)) return leaves(a, b, band);
            record_all(a, b, rule_.judge(tree_.sites[a.begin], tree_.sites[b.begin]));
        } else if (&a == &b) {
            between(nodes[a.left], nodes[a.left]);
            between(nodes[a.left], nodes[a.right]);
            between(nodes[a.right], nodes[a.right]);
        } else if (b.is_leaf() || (!a.is_leaf() && a.box.widest() >= b.box.widest())) {
            between(nodes[a.left], b);
            between(nodes[a.right], b);
        } else {
            between(a, nodes[b.left]);
            between(a, nodes[b.right]);
        }
    }

    void leaves(Node& a, Node& b, Band band) {
        if (a.size() > b.size()) return leaves(b, a, band);
        if (!listing && &a != &b && b.size() <= leaf_size && counted_at_once(a, b, band)) return;
        // A pile of twins is judged by its first site.
        const bool pile = &a != &b && tree_.twins(b);
        const Site* sites = tree_.sites.data();
        for (int32_t u = a.begin; u < a.end; ++u) {
            if (pile) {
                record(u, b.begin, b.end, rule_.judge(sites[u], sites[b.begin]));
                continue;
            }
            const int32_t first = &a == &b ? u + 1 : b.begin;
            spend(b.end - first);
            for (int32_t v = first; v < b.end; ++v) {
                const double distance = rule_.squared_distance(sites[u], sites[v]);
                if (distance > band.outer) continue;
                const bool sure = distance <= band.inner;
                record(u, v, v + 1, sure ? Verdict::joined : rule_.judge(sites[u], sites[v]));
            }
        }
    }

    // The common case of a dense count, in a loop with no branch: no pair falls within the band.
    bool counted_at_once(const Node& a, const Node& b, Band band) {
        if (rule_.planar() && a.box.extent(Site::reach) + b.box.extent(Site::reach) > 0)
            return rule_.square() ? tally<true, true>(a, b, band) : tally<false, true>(a, b, band);
        return rule_.square() ? tally<true, false>(a, b, band) : tally<false, false>(a, b, band);
    }

    template <bool square, bool sized>
    bool tally(const Node& a, const Node& b, Band band) {
        const double error = a.box.error() + b.box.error();
        double x[leaf_size], y[leaf_size], z[leaf_size], reach[leaf_size];
        for (int32_t i = 0; i < b.size(); ++i) {
            const auto& at = tree_.sites[b.begin + i].at;
            x[i] = at[0], y[i] = at[1], z[i] = at[2], reach[i] = at[Site::reach];
        }
        // Compilers vectorise a sum of sign bits, and not a sum of comparisons.
        uint64_t beyond_inner = 0, beyond_outer = 0;
        for (const Site& site : tree_.sites_of(a))
            for (int32_t i = 0; i < b.size(); ++i) {
                const double distance =
                    Rule::squared<square>(x[i] - site.at[0], y[i] - site.at[1], z[i] - site.at[2]);
                const double sum = reach[i] + site.at[Site::reach];
                const Band own = sized ? Band::around(sum, sum, error) : band;
                beyond_inner += std::bit_cast<uint64_t>(own.inner - distance) >> 63;
                beyond_outer += std::bit_cast<uint64_t>(own.outer - distance) >> 63;
            }
        spend(a.size() * b.size());
        if (beyond_inner != beyond_outer) return false;
        census.edges += a.size() * b.size() - static_cast<int64_t>(beyond_inner);
        return true;
    }

    void record_all(const Node& a, const Node& b, Verdict verdict) {
        spend(1);
        if (!listing && verdict == Verdict::joined) {
            const int64_t size = a.size();
            census.edges += &a == &b ? size * (size - 1) / 2 : size * b.size();
            return;
        }
        for (int32_t u = a.begin; u < a.end; ++u)
            record(u, &a == &b ? u + 1 : b.begin, b.end, verdict);
    }

    // The verdict holds between u and each of [first, last).
    void record(int32_t u, int32_t first, int32_t last, Verdict verdict) {
        spend(listing ? last - first : 1);
        if (verdict == Verdict::joined) {
            if ((census.edges += last - first) > most_) throw GivenUp();
            if constexpr (listing)
                for (int32_t v = first; v < last; ++v) edges.emplace_back(u, v);
        } else if (verdict == Verdict::near_miss) {
            const Site &p = tree_.sites[u], &q = tree_.sites[first];
            if (census.near_misses == 0) census.first_miss = std::minmax(p.position, q.position);
            census.near_misses += last - first;
        }
    }

    void spend(int64_t work) {
        if ((work_ += work) < (1 << 14)) return;
        tree_.pace.spend(std::exchange(work_, 0));
        if (!listing && patience_.expired()) throw GivenUp();
    }

    SiteTree& tree_;
    Rule& rule_;
    int64_t most_, work_ = 0;
    const Budget& patience_;
};

// The edges within cells alone, which often show at once that there are too many to list.
int64_t edges_in_cells(const SiteTree& tree) {
    int64_t edges = 0;
    for (const Node& node : tree.nodes)
        if (node.is_cell) edges += int64_t{node.size()} * (node.size() - 1) / 2;
    return edges;
}

}  // namespace

std::optional<Census> count_pairs(SiteTree& tree, const Budget& patience) {
    Walk<false> walk(tree, INT64_MAX, patience);
    return walk.run() ? std::optional(walk.census) : std::nullopt;
}

std::optional<Listing> list_pairs(SiteTree& tree, int64_t most, bool by_position) {
    Walk<true> walk(tree, most, tree.pace.budget());
    if (edges_in_cells(tree) > most || !walk.run()) return std::nullopt;

    std::vector<int64_t> offsets(tree.sites.size() + 1);
    for (auto& [u, v] : walk.edges) {
        tree.pace.spend(1);
        if (by_position) u = tree.sites[u].position, v = tree.sites[v].position;
        ++offsets.at(u), ++offsets.at(v);
    }
    // Each row is filled from its end, which leaves its offset at its start.
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<int32_t> targets(offsets.back());
    for (; !walk.edges.empty(); walk.edges.pop_back()) {
        tree.pace.spend(1);
        const auto [u, v] = walk.edges.back();
        targets[--offsets[u]] = v;
        targets[--offsets[v]] = u;
    }
    for (size_t v = 0; v < tree.sites.size(); ++v) {
        tree.pace.spend(offsets[v + 1] - offsets[v]);
        std::sort(targets.begin() + offsets[v], targets.begin() + offsets[v + 1]);
    }
    return Listing{walk.census, std::move(offsets), std::move(targets)};
}

}  // namespace cyclepack::geometry
