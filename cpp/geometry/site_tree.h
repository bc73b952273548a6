// A k-d tree over sites and their reaches, which also parts them into cells that are cliques.
#pragma once

#include <memory>

#include "engine/budget.h"
#include "geometry/rule.h"

namespace cyclepack::geometry {

// Thrown when the budget has run out.
struct Expired : std::exception {};

// Looks at the clock only once in a while.
class Pace {
public:
    explicit Pace(const Budget& budget) : budget_(budget) {}

    void spend(int64_t work) {
        if ((credit_ -= work) > 0) return;
        if (budget_.expired()) throw Expired();
        credit_ = 1 << 14;
    }

    const Budget& budget() const { return budget_; }

private:
    const Budget& budget_;
    int64_t credit_ = 0;
};

// Only a leaf whose sites have equal doubles holds more.
constexpr int32_t leaf_size = 14;

struct Node {
    Box box;
    int32_t begin, end;
    int32_t left = 0, right = 0;  // both 0 at a leaf
    bool is_cell = false;
    bool twins = false;  // whether all its sites are one and the same point

    int32_t size() const { return end - begin; }
    bool is_leaf() const { return left == 0; }
};

// A site's number is its index in `sites`, where every node and every cell is a range.
// The numbers depend neither on the order in which the sites are given, nor on the threads.
// Recursion over the tree is safe: its depth is below 100.
class SiteTree {
public:
    SiteTree(std::vector<Site> sites, std::shared_ptr<Rule> rule, const Budget& budget);

    SiteTree subset(std::span<const int32_t> numbers) const;

    std::span<const Site> sites_of(const Node& node) const {
        return std::span(sites).subspan(node.begin, node.size());
    }

    // Calls `visit` with the sites below a node that are joined to `site`, roughly the nearest
    // first, for as long as it returns true. Returns false if `visit` has stopped the search.
    template <class Visit>
    bool visit_neighbours(const Site& site, int32_t index, Visit&& visit) {
        pace.spend(8);
        const Node& node = nodes[index];
        const Box box(site);
        const Joined joined = rule->filter(box, node.box);
        if (joined == Joined::none) return true;
        if (!node.is_leaf()) {
            const auto [near, far] = children_by_distance(node, box);
            return visit_neighbours(site, near, visit) && visit_neighbours(site, far, visit);
        }
        for (int32_t v = node.begin; v < node.end; ++v) {
            pace.spend(1);
            if (joined == Joined::all || rule->judge(site, sites[v]) == Verdict::joined) {
                if (!visit(v)) return false;
            } else if (node.twins) {
                break;
            }
        }
        return true;
    }

    std::pair<int32_t, int32_t> children_by_distance(const Node& node, const Box& box) const;

    std::vector<Site> sites;
    std::vector<Node> nodes;  // the root comes first; none if there are no sites
    std::vector<int32_t> cells;
    std::shared_ptr<Rule> rule;
    Pace pace;
};

}  // namespace cyclepack::geometry
