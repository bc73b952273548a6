#include "dp/join_tree.h"

#include <queue>
#include <utility>

#include "engine/parallel.h"
#include "engine/portable.h"
#include "engine/random.h"

namespace cyclepack {
namespace {

constexpr size_t widest_boundary = 400;
constexpr int32_t most_stars = (1 << 21) - 1;

// A vertex of high degree is taken to be in one.
bool in_a_triangle(const Graph& graph, Vertex v) {
    const auto row = graph[v];
    for (size_t i = 1; i < row.size(); ++i)
        if (row.size() > 6 || std::any_of(row.begin(), row.begin() + i,
                                          [&](Vertex u) { return graph.adjacent(row[i], u); }))
            return true;
    return false;
}

}  // namespace

float JoinTree::table_bits(const Boundary& boundary) const {
    int hundredths = 0;
    for (auto [v, stars, weight] : boundary)
        hundredths += weight ? weight + CostModel::presence(stars) : 0;
    return model_.bits(hundredths);
}

// From the ranks. If one is too wide, there are none.
bool JoinTree::make_stars(const Graph& graph, Vertex first_pool) {
    const Vertex n = graph.size();
    stars_.assign(n, 1);
    nodes.reserve(2 * size_t(n) - 1);
    nodes.resize(n);
    std::vector<int> extra(n);
    for (Vertex v = 0; v < n && model_.per_bare_vertex; ++v)
        if (!in_a_triangle(graph, v)) extra[v] = model_.per_bare_vertex;
    // A pool's count is in unary, so its further vertices make a table hardly any larger.
    auto occurrence = [&](Vertex v, size_t arms) {
        const bool further = v >= first_pool && (v - first_pool) % model_.pool_size >= 2;
        const int weight =
            further ? 0 : std::clamp(model_.weight(graph.degree(v), arms) + extra[v], 1, 2047);
        return Occurrence{v, 1, uint32_t(weight)};
    };
    for (Vertex v = 0; v < n; ++v) {
        auto& boundary = nodes[v].boundary;
        for (Vertex u : graph[v]) {
            if (rank[u] > rank[v]) boundary.push_back(occurrence(u, 0));
            else ++stars_[v];
        }
        nodes[v].bag = int32_t(boundary.size()) + 1;
        if (boundary.size() > widest_boundary || stars_[v] > most_stars) {
            nodes.clear();
            return false;
        }
        if (stars_[v] > 1)
            boundary.insert(std::ranges::lower_bound(boundary, v, {}, &Occurrence::vertex),
                            occurrence(v, boundary.size()));
        nodes[v].bits = table_bits(boundary);
        nodes[v].cost = 20 + 4 * nodes[v].bag * nodes[v].bag;
    }
    return true;
}

JoinTree::JoinTree(const Graph& graph, Vertex first_pool, const Listing& listing, CostModel model)
    : rank(graph.size()), model_(model) {
    for (size_t i = 0; i < listing.stars.size(); ++i) rank[listing.stars[i]] = listing.ranks[i];
    if (!make_stars(graph, first_pool)) return;
    std::vector<int32_t> stack;
    for (size_t i = 0; i < listing.stars.size(); ++i) {
        int32_t top = listing.stars[i];
        for (int32_t k = 0; k < listing.joins[i]; ++k, stack.pop_back())
            top = add_join(stack.back(), top);
        stack.push_back(top);
    }
    cost_ = total_cost();
}

JoinTree::JoinTree(const Graph& graph, Vertex first_pool, std::span<const Vertex> order,
                   CostModel model, const Budget& budget)
    : model_(model) {
    if (order.empty()) return;
    const Vertex n = graph.size();
    rank.resize(n);
    for (Vertex i = 0; i < n; ++i) rank[order[i]] = i;
    if (!make_stars(graph, first_pool)) return;
    // Bucket elimination: a table waits at the earliest vertex of its boundary.
    std::vector<int32_t> first_waiting(n, -1), next_waiting(2 * size_t(n), -1), bucket;
    for (Vertex v : order) {
        if (rank[v] % 1024 == 1023 && budget.expired()) {
            nodes.clear();
            return;
        }
        bucket = {v};
        for (int32_t node = first_waiting[v]; node >= 0; node = next_waiting[node])
            bucket.push_back(node);
        std::ranges::sort(bucket, {},
                          [&](int32_t node) { return std::pair(nodes[node].bits, node); });
        int32_t joined = bucket[0];
        for (size_t i = 1; i < bucket.size(); ++i) joined = add_join(joined, bucket[i]);
        if (nodes[joined].boundary.empty()) continue;
        auto place = [&](Occurrence of) { return rank[of.vertex]; };
        Vertex earliest = std::ranges::min(nodes[joined].boundary, {}, place).vertex;
        next_waiting[joined] = std::exchange(first_waiting[earliest], joined);
    }
    cost_ = total_cost();
}

int32_t JoinTree::add_join(int32_t left, int32_t right) {
    thread_local Node joined;
    join(nodes[left], nodes[right], joined);
    joined.left = left, joined.right = right;
    nodes.push_back(joined);
    return root();
}

void JoinTree::join(const Node& left, const Node& right, Node& joined) const {
    const Boundary &a = left.boundary, &b = right.boundary;
    Boundary& merged = joined.boundary;
    merged.resize(a.size() + b.size());
    auto i = a.begin(), j = b.begin();
    auto out = merged.begin();
    int32_t forgotten = 0;
    while (i != a.end() && j != b.end()) {
        if (i->vertex < j->vertex) *out++ = *i++;
        else if (j->vertex < i->vertex) *out++ = *j++;
        else {
            Occurrence both{i->vertex, uint32_t(i->stars + j->stars),
                            std::max<uint32_t>(i->weight, j->weight)};
            if (int32_t(both.stars) == stars_[both.vertex]) ++forgotten;
            else *out++ = both;
            ++i, ++j;
        }
    }
    out = std::copy(j, b.end(), std::copy(i, a.end(), out));
    merged.erase(out, merged.end());
    joined.bag = int32_t(merged.size()) + forgotten;
    joined.bits = table_bits(merged);
    int shared = int(a.size() + b.size()) - joined.bag;
    joined.cost = model_.join_work(left.bits, right.bits, joined.bits, shared, forgotten);
}

double JoinTree::total_cost() const {
    double total = 0;
    for (const Node& node : nodes) total += node.cost;
    return total;
}

int JoinTree::largest_boundary() const {
    size_t largest = 0;
    for (const Node& node : nodes) largest = std::max(largest, node.boundary.size());
    return int(largest);
}

int JoinTree::largest_bag() const { return std::ranges::max_element(nodes, {}, &Node::bag)->bag; }

std::vector<Vertex> JoinTree::forgetting_order() const {
    std::vector<Vertex> order;
    std::vector<bool> listed(rank.size());
    auto list = [&](Vertex v) {
        if (!listed[v]) listed[v] = true, order.push_back(v);
    };
    // From the root down, a vertex first shows at the node that forgets it.
    for (std::vector<int32_t> stack{root()}; !stack.empty();) {
        const int32_t id = stack.back();
        stack.pop_back();
        if (nodes[id].left < 0) {
            list(id);
            continue;
        }
        const size_t first = order.size();
        for (auto occurrence : nodes[nodes[id].left].boundary) list(occurrence.vertex);
        std::sort(order.begin() + first, order.end(),
                  [&](Vertex u, Vertex v) { return rank[u] > rank[v]; });
        stack.insert(stack.end(), {nodes[id].left, nodes[id].right});
    }
    std::ranges::reverse(order);
    return order;
}

// A join is left out if either side holds no named vertex.
void JoinTree::list_stars(std::span<const Vertex> names, Listing& listing) const {
    constexpr int32_t both_sides_listed = -1;
    std::vector<bool> holds_name;  // For each subtree that waits to be joined.
    for (std::vector<int32_t> stack{root()}; !stack.empty();) {
        const int32_t id = stack.back();
        stack.pop_back();
        if (id == both_sides_listed) {
            const bool right = holds_name.back();
            holds_name.pop_back();
            if (right && holds_name.back()) ++listing.joins.back();
            else if (right) holds_name.back() = true;
        } else if (nodes[id].left >= 0) {
            stack.insert(stack.end(), {both_sides_listed, nodes[id].right, nodes[id].left});
        } else if (holds_name.push_back(names[id] >= 0); names[id] >= 0) {
            listing.stars.push_back(names[id]), listing.ranks.push_back(rank[id]);
            listing.joins.push_back(0);
        }
    }
}

// A rotation rewrites a node and one of its children, and leaves the upper one's boundary alone. So
// threads need no locks if each rotates only pairs of its own nodes.
struct JoinTree::Zones {
    std::vector<int16_t> of;                   // By node. Stars are in none.
    std::vector<std::vector<int32_t>> costly;  // By zone, in preorder.
};

JoinTree::Zones JoinTree::divide(size_t most) const {
    // Nodes far cheaper than the dearest are left alone.
    double dearest = std::ranges::max_element(nodes, {}, &Node::cost)->cost;
    const double negligible = std::max(std::min(dearest / 1000, 5e4), 500.0);
    const auto stars = int32_t(rank.size());
    const auto total =
        size_t(std::count_if(nodes.begin() + stars, nodes.end(),
                             [&](const Node& node) { return node.cost > negligible; }));
    Zones zones{std::vector<int16_t>(nodes.size(), -1), {}};
    zones.costly.resize(std::clamp<size_t>(total < 80 ? 1 : 2 + total / 400, 1, most));
    size_t seen = 0;
    for (std::vector<int32_t> stack{root()}; !stack.empty();) {
        int32_t id = stack.back();
        stack.pop_back();
        if (id < stars) continue;
        zones.of[id] = int16_t(seen * zones.costly.size() / (total + 1));
        if (nodes[id].cost > negligible) zones.costly[zones.of[id]].push_back(id), ++seen;
        stack.insert(stack.end(), {nodes[id].right, nodes[id].left});
    }
    return zones;
}

void JoinTree::rotate(const Zones& zones, size_t zone, double steps, double temperature,
                      uint64_t seed, const Budget& budget) {
    const auto& costly = zones.costly[zone];
    auto own = [&](int32_t id) { return zones.of[id] == int16_t(zone); };
    Random random(seed);
    Node lower, upper;
    for (size_t step = 0; !costly.empty() && double(step) < steps; ++step) {
        if (step % 4096 == 4095 && budget.expired()) break;
        // The choice drifts through the tree, which keeps the memory accesses near.
        size_t place = size_t(double(step) / steps * double(costly.size())) + random.below(256);
        // ((kept, lifted), sunk) becomes ((kept, sunk), lifted).
        Node& top = nodes[costly[place % costly.size()]];
        uint64_t coins = random.next();
        if (coins & 1) std::swap(top.left, top.right);
        if (!own(top.left)) std::swap(top.left, top.right);
        if (!own(top.left)) continue;
        Node& middle = nodes[top.left];
        if (coins & 2) std::swap(middle.left, middle.right);
        int32_t &lifted = middle.right, &sunk = top.right;
        double before = top.cost + middle.cost;
        double allowed = before * portable::pow(random.unit() + 1e-12, -temperature);
        join(nodes[middle.left], nodes[sunk], lower);
        if (lower.cost > allowed) continue;
        join(lower, nodes[lifted], upper);
        if (lower.cost + upper.cost > allowed) continue;
        std::swap(lifted, sunk);
        lower.left = middle.left, lower.right = middle.right;
        middle = lower;
        top.bag = upper.bag, top.cost = upper.cost;
    }
}

void JoinTree::anneal(double steps, uint64_t seed, const Budget& budget) {
    if (empty()) return;
    constexpr int stages = 24;
    constexpr double hottest = 0.23, least_shared_steps = 2e4;
    Random random(seed);
    Zones zones;
    for (int stage = 0; stage < stages && !budget.expired(); ++stage) {
        const double temperature =
            model_.halvings_per_vertex * hottest * (stages - 1 - stage) / stages;
        // Dividing takes one thread, and in a large tree longer than a stage.
        if (stage % 4 == 0 || steps > double(stages * nodes.size()))
            zones = divide(steps < least_shared_steps ? 1 : 256);
        const size_t count = zones.costly.size();
        const uint64_t stage_seed = random.next();
        parallel_for(count, [&](size_t zone) {
            rotate(zones, zone, steps / stages / double(count), temperature, stage_seed + zone,
                   budget);
        });
    }
    cost_ = total_cost();
}

std::vector<Vertex> JoinTree::slice(double most, std::span<const float> reluctance) const {
    std::vector<double> excesses;  // Of the nodes that cost too much, in halvings.
    std::vector<std::vector<int32_t>> memberships(rank.size());
    for (const Node& node : nodes) {
        if (node.cost <= most || node.left < 0) continue;
        auto id = int32_t(excesses.size());
        excesses.push_back(portable::log2(node.cost / most));
        for (int32_t child : {node.left, node.right})
            for (auto [v, stars, weight] : nodes[child].boundary)
                if (memberships[v].empty() || memberships[v].back() != id)
                    memberships[v].push_back(id);
    }
    // Greedy cover. A vertex's merit only falls, so the queue is brought up to date lazily.
    auto merit = [&](Vertex v) {
        double excess = 0;
        for (int32_t id : memberships[v]) excess += excesses[id] > 0 ? 1 + excesses[id] : 0;
        return excess / reluctance[v];
    };
    std::priority_queue<std::pair<double, Vertex>> queue;
    for (Vertex v = 0; v < Vertex(rank.size()); ++v)
        if (!memberships[v].empty()) queue.emplace(merit(v), v);
    std::vector<Vertex> sliced;
    while (!queue.empty()) {
        Vertex v = queue.top().second;
        queue.pop();
        double now = merit(v);
        if (now <= 0) continue;
        if (!queue.empty() && now < queue.top().first) {
            queue.emplace(now, v);
            continue;
        }
        sliced.push_back(v);
        for (int32_t id : memberships[v]) excesses[id] -= model_.halvings_per_vertex;
    }
    return sliced;
}

}  // namespace cyclepack
