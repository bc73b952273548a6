#include "geometry/thinning.h"

#include <numeric>
#include <stdexcept>

namespace cyclepack::geometry {
namespace {

// How many neighbours a site is given in a crowded cell, and how many sites link two such cells.
constexpr int links = 4;

struct Crowd {
    int32_t node;
    std::vector<int32_t> kept;
};

// Why components survive: each crowded cell is a clique that keeps a site, so only edges between
// cells matter. A site outside the crowded cells keeps a neighbour in each one that it touches.
// Two crowded cells that touch keep an edge, unless kept edges connect them already.
class Thinning {
public:
    Thinning(SiteTree& tree, int32_t keep, int32_t ring)
        : tree_(tree),
          rule_(*tree.rule),
          ring_(ring),
          is_kept_(tree.sites.size()),
          crowd_at_(tree.nodes.size(), -1) {
        for (size_t index = 0; index < tree.nodes.size(); ++index) {
            const Node& node = tree.nodes[index];
            if (!node.is_cell || node.size() - ring < keep) continue;
            crowd_at_[index] = static_cast<int32_t>(crowds_.size());
            Crowd& crowd = crowds_.emplace_back(Crowd{static_cast<int32_t>(index), {}});
            // Even steps through the tree's order spread the kept sites over the cell.
            for (int64_t step = 1; step < 2 * int64_t{keep}; step += 2)
                hold(crowd, node.begin + static_cast<int32_t>(step * node.size() / 2 / keep));
        }
        group_.resize(crowds_.size());
        std::iota(group_.begin(), group_.end(), 0);
    }

    std::vector<int32_t> run(const SiteTree* outsiders) {
        for (size_t crowd = 0; crowd < crowds_.size(); ++crowd) survey(static_cast<int>(crowd), 0);
        if (outsiders && !outsiders->nodes.empty())
            for (Crowd& crowd : crowds_) attach_below(*outsiders, 0, crowd);
        for (const auto& [a, b] : doubtful_) {
            if (group(a) == group(b)) continue;
            link(crowds_[a], crowds_[a].node, crowds_[b], links);
            link(crowds_[b], crowds_[b].node, crowds_[a], links);
            unite_if_well_linked(a, b);
        }
        std::vector<int32_t> spare;
        for (const Crowd& crowd : crowds_) {
            const Node& node = tree_.nodes[crowd.node];
            for (int32_t v = node.begin; v < node.end; ++v)
                if (!is_kept_[v]) spare.push_back(v);
            spare.resize(spare.size() / ring_ * ring_);
        }
        return spare;
    }

private:
    // Goes through all that lies below a node and may touch a crowded cell.
    void survey(int32_t crowd, int32_t index) {
        tree_.pace.spend(8);
        const Node &node = tree_.nodes[index], &own = tree_.nodes[crowds_[crowd].node];
        if (rule_.filter(own.box, node.box) == Joined::none) return;
        if (const int32_t other = crowd_at_[index]; other >= 0) {
            if (other >= crowd || group(crowd) == group(other)) return;
            if (!unite_if_well_linked(crowd, other)) doubtful_.emplace_back(crowd, other);
        } else if (node.is_leaf()) {
            for (const Site& site : tree_.sites_of(node)) attach(site, crowds_[crowd]);
        } else {
            survey(crowd, node.left);
            survey(crowd, node.right);
        }
    }

    void attach_below(const SiteTree& other, int32_t index, Crowd& crowd) {
        tree_.pace.spend(8);
        const Node& node = other.nodes[index];
        if (rule_.filter(tree_.nodes[crowd.node].box, node.box) == Joined::none) return;
        if (node.is_leaf()) {
            for (const Site& site : other.sites_of(node)) attach(site, crowd);
        } else {
            attach_below(other, node.left, crowd);
            attach_below(other, node.right, crowd);
        }
    }

    // Gives a site `links` kept neighbours in a cell, or all it has; returns whether it has any.
    bool attach(const Site& site, Crowd& crowd) {
        int found = kept_neighbours(site, crowd);
        if (found < links)
            tree_.visit_neighbours(site, crowd.node, [&](int32_t v) {
                found += hold(crowd, v);
                return found < links;
            });
        return found > 0;
    }

    // Keeps up to `wanted` sites below a node of one cell that touch another, the nearest first,
    // each with some of its neighbours there. Returns how many.
    int link(Crowd& from, int32_t index, Crowd& to, int wanted) {
        Node& node = tree_.nodes[index];
        const Box& goal = tree_.nodes[to.node].box;
        if (wanted == 0 || rule_.filter(node.box, goal) == Joined::none) return 0;
        if (!node.is_leaf()) {
            const auto [near, far] = tree_.children_by_distance(node, goal);
            const int found = link(from, near, to, wanted);
            return found + link(from, far, to, wanted - found);
        }
        int found = 0;
        for (int32_t v = node.begin; v < node.end && found < wanted; ++v) {
            if (attach(tree_.sites[v], to)) {
                hold(from, v);
                ++found;
            } else if (node.twins) {
                break;
            }
        }
        return found;
    }

    // Cells are well linked when triangles of either shape can pass spare sites between them.
    bool unite_if_well_linked(int32_t a, int32_t b) {
        int found = 0;
        for (const int32_t v : crowds_[a].kept)
            if (kept_neighbours(tree_.sites[v], crowds_[b]) == links && ++found == links) {
                group_[group(a)] = group(b);
                return true;
            }
        return false;
    }

    // Counts up to `links` only.
    int kept_neighbours(const Site& site, const Crowd& crowd) {
        tree_.pace.spend(1);
        if (rule_.filter(Box(site), tree_.nodes[crowd.node].box) == Joined::none) return 0;
        int found = 0;
        for (auto v = crowd.kept.begin(); v != crowd.kept.end() && found < links; ++v) {
            tree_.pace.spend(1);
            found += rule_.judge(site, tree_.sites[*v]) == Verdict::joined;
        }
        return found;
    }

    // Returns whether the site is newly kept.
    bool hold(Crowd& crowd, int32_t v) {
        if (is_kept_[v]) return false;
        is_kept_[v] = true;
        crowd.kept.push_back(v);
        return true;
    }

    int32_t group(int32_t crowd) {
        while (group_[crowd] != crowd) crowd = group_[crowd] = group_[group_[crowd]];
        return crowd;
    }

    SiteTree& tree_;
    Rule& rule_;
    size_t ring_;
    std::vector<bool> is_kept_;
    std::vector<int32_t> crowd_at_;  // by node
    std::vector<Crowd> crowds_;
    std::vector<int32_t> group_;  // union-find over the crowds that are well linked
    std::vector<std::pair<int32_t, int32_t>> doubtful_;
};

}  // namespace

std::vector<int32_t> choose_spare(SiteTree& tree, int32_t keep, int32_t ring,
                                  const SiteTree* outsiders) {
    if (keep < 1 || ring < 1) throw std::invalid_argument("keep and ring must be positive");
    return Thinning(tree, keep, ring).run(outsiders);
}

std::vector<int32_t> touching(const SiteTree& tree, SiteTree& other) {
    std::vector<int32_t> numbers;
    if (other.sites.empty()) return numbers;
    for (size_t v = 0; v < tree.sites.size(); ++v)
        if (!other.visit_neighbours(tree.sites[v], 0, [](int32_t) { return false; }))
            numbers.push_back(static_cast<int32_t>(v));
    return numbers;
}

}  // namespace cyclepack::geometry
