#include "geometry/pairs.h"

#include <bit>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "engine/parallel.h"

namespace cyclepack::geometry {
namespace {

constexpr int32_t block_size = 4096;

struct GivenUp {};

// A subtree, with the pairs that it has within itself and with later sites: one thread's task.
struct Block {
    const Node* node;
    Census census = {};
    std::vector<std::pair<int32_t, int32_t>> inner = {}, outer = {};
};

// What the walks of all blocks share.
struct Shared {
    int64_t most;
    const Budget& patience;
    std::atomic<int64_t> edges{0};
};

// Meets each pair of a block once, alone or within a pair of nodes that is decided as a whole.
template <bool listing>
class Walk {
public:
    Walk(const SiteTree& tree, Block& block, Shared& shared)
        : tree_(tree),
          rule_(*tree.rule),
          pace_(tree.pace.budget()),
          block_(block),
          shared_(shared) {}

    void run() {
        const Node& own = *block_.node;
        between(own, own);
        edges_ = &block_.outer;
        for (const Node* above = &tree_.nodes[0]; above != &own;) {
            const Node &left = tree_.nodes[above->left], &right = tree_.nodes[above->right];
            above = own.begin < left.end ? &left : &right;
            if (above == &left) between(own, right);
        }
        block_.inner.shrink_to_fit(), block_.outer.shrink_to_fit();
        report();
    }

private:
    void between(const Node& a, const Node& b) {
        const Band band = rule_.band(a.box, b.box);
        const Joined joined = rule_.filter(a.box, b.box, band);
        if (joined == Joined::none) return;
        if (joined == Joined::all) return record_all(a, b, Verdict::joined);
        auto& nodes = tree_.nodes;
        if (a.is_leaf() && b.is_leaf()) {
            if (!a.twins || !b.twins) return leaves(a, b, band);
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

    void leaves(const Node& a, const Node& b, Band band) {
        if (a.size() > b.size()) return leaves(b, a, band);
        if (!listing && &a != &b && b.size() <= leaf_size && counted_at_once(a, b, band)) return;
        // A pile of twins is judged by its first site.
        const bool pile = &a != &b && b.twins;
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
        census_.edges += a.size() * b.size() - static_cast<int64_t>(beyond_inner);
        return true;
    }

    void record_all(const Node& a, const Node& b, Verdict verdict) {
        spend(1);
        if (!listing && verdict == Verdict::joined) {
            const int64_t size = a.size();
            census_.edges += &a == &b ? size * (size - 1) / 2 : size * b.size();
            return;
        }
        for (int32_t u = a.begin; u < a.end; ++u)
            record(u, &a == &b ? u + 1 : b.begin, b.end, verdict);
    }

    // The verdict holds between u and each of [first, last).
    void record(int32_t u, int32_t first, int32_t last, Verdict verdict) {
        spend(listing ? last - first : 1);
        if (verdict == Verdict::joined) {
            census_.edges += last - first;
            if constexpr (listing)
                for (int32_t v = first; v < last; ++v) edges_->emplace_back(u, v);
        } else if (verdict == Verdict::near_miss) {
            const Site &p = tree_.sites[u], &q = tree_.sites[first];
            if (census_.near_misses == 0) census_.first_miss = std::minmax(p.position, q.position);
            census_.near_misses += last - first;
        }
    }

    void spend(int64_t work) {
        if ((work_ += work) < (1 << 14)) return;
        pace_.spend(std::exchange(work_, 0));
        if (!listing && shared_.patience.expired()) throw GivenUp();
        report();
    }

    void report() {
        const int64_t added = census_.edges - std::exchange(block_.census, census_).edges;
        if ((shared_.edges += added) > shared_.most) throw GivenUp();
    }

    const SiteTree& tree_;
    Rule rule_;
    Pace pace_;
    Block& block_;
    Shared& shared_;
    Census census_;
    std::vector<std::pair<int32_t, int32_t>>* edges_ = &block_.inner;
    int64_t work_ = 0;
};

std::vector<Block> blocks_of(const SiteTree& tree) {
    std::vector<Block> blocks;
    for (const Node& node : tree.nodes)
        if ((node.size() <= block_size || node.is_leaf()) &&
            (blocks.empty() || blocks.back().node->end == node.begin))
            blocks.push_back({&node});
    return blocks;
}

template <bool listing>
std::optional<Census> walk(const SiteTree& tree, std::vector<Block>& blocks, Shared shared) {
    try {
        parallel_for(blocks.size(),
                     [&](size_t i) { Walk<listing>(tree, blocks[i], shared).run(); });
    } catch (const GivenUp&) {
        return std::nullopt;
    }
    Census census{shared.edges};
    for (const Block& block : blocks) {
        if (census.near_misses == 0) census.first_miss = block.census.first_miss;
        census.near_misses += block.census.near_misses;
    }
    return census;
}

// The edges within cells alone, which often show at once that there are too many to list.
int64_t edges_in_cells(const SiteTree& tree) {
    int64_t edges = 0;
    for (const Node& node : tree.nodes)
        if (node.is_cell) edges += int64_t{node.size()} * (node.size() - 1) / 2;
    return edges;
}

}  // namespace

std::optional<Census> count_pairs(SiteTree& tree, const Budget& patience) {
    auto blocks = blocks_of(tree);
    return walk<false>(tree, blocks, {INT64_MAX, patience});
}

std::optional<Listing> list_pairs(SiteTree& tree, int64_t most, bool by_position) {
    if (edges_in_cells(tree) > most) return std::nullopt;
    auto blocks = blocks_of(tree);
    const auto census = walk<true>(tree, blocks, {most, tree.pace.budget()});
    if (!census) return std::nullopt;

    auto name = [&](int32_t v) { return by_position ? tree.sites[v].position : v; };
    // No two blocks' inner edges share a row, so threads can take a block each.
    auto on_arcs = [&](auto visit) {
        auto both_ways = [&](const auto& edges, Pace pace) {
            for (const auto& [u, v] : edges)
                pace.spend(1), visit(name(u), name(v)), visit(name(v), name(u));
        };
        for (const Block& block : blocks) both_ways(block.outer, tree.pace);
        parallel_for(blocks.size(), [&](size_t i) { both_ways(blocks[i].inner, tree.pace); });
    };
    const size_t row_count = tree.sites.size();
    if (by_position && std::ranges::any_of(tree.sites, [&](const Site& site) {
            return size_t(site.position) >= row_count;
        }))
        throw std::invalid_argument("only a whole tree is listed by position");
    std::vector<int64_t> offsets(row_count + 1);
    on_arcs([&](int32_t u, int32_t) { ++offsets[u]; });
    // Each row is filled from its end, which leaves its offset at its start.
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    std::vector<int32_t> targets(offsets.back());
    on_arcs([&](int32_t u, int32_t v) { targets[--offsets[u]] = v; });
    parallel_for(blocks.size(), [&](size_t i) {
        Pace pace(tree.pace.budget());
        for (int32_t v = blocks[i].node->begin; v < blocks[i].node->end; ++v) {
            pace.spend(offsets[v + 1] - offsets[v]);
            // Rows were filled backwards, and so are nearly sorted once reversed.
            std::reverse(targets.begin() + offsets[v], targets.begin() + offsets[v + 1]);
            std::sort(targets.begin() + offsets[v], targets.begin() + offsets[v + 1]);
        }
    });
    return Listing{*census, std::move(offsets), std::move(targets)};
}

}  // namespace cyclepack::geometry
