#include "plan/plan.h"

#include <array>
#include <cmath>
#include <utility>
#include <queue>

#include "random.h"

namespace cyclepack {

Plan::Plan(const Graph& graph, std::span<const Vertex> order, const Budget& budget) {
    if (order.empty()) return;
    const Vertex n = graph.size();
    rank.resize(n);
    for (Vertex i = 0; i < n; ++i) rank[order[i]] = i;
    stars_.assign(n, 1);
    nodes.reserve(2 * size_t(n) - 1);
    nodes.resize(n);
    for (Vertex v = 0; v < n; ++v) {
        auto& boundary = nodes[v].boundary;
        for (Vertex u : graph[v]) {
            if (rank[u] > rank[v]) boundary.push_back({u, 1});
            else ++stars_[v];
        }
        nodes[v].bag = int32_t(boundary.size()) + 1;
        if (stars_[v] > 1)
            boundary.insert(std::ranges::lower_bound(boundary, v, {}, &Occurrence::vertex), {v, 1});
    }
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
        std::ranges::sort(bucket, {}, [&](int32_t node) {
            return std::pair(nodes[node].boundary.size(), node);
        });
        int32_t joined = bucket[0];
        for (size_t i = 1; i < bucket.size(); ++i) joined = add_join(joined, bucket[i]);
        if (nodes[joined].boundary.empty()) continue;
        auto place = [&](Occurrence occurrence) { return rank[occurrence.vertex]; };
        Vertex earliest = std::ranges::min(nodes[joined].boundary, {}, place).vertex;
        next_waiting[joined] = std::exchange(first_waiting[earliest], joined);
    }
    cost_ = total_cost();
}

int32_t Plan::add_join(int32_t left, int32_t right) {
    thread_local Boundary merged;
    int32_t bag = merge(nodes[left].boundary, nodes[right].boundary, merged);
    nodes.push_back({left, right, bag, merged});
    return root();
}

int32_t Plan::merge(const Boundary& a, const Boundary& b, Boundary& merged) const {
    merged.resize(a.size() + b.size());
    auto i = a.begin(), j = b.begin();
    auto out = merged.begin();
    int32_t forgotten = 0;
    while (i != a.end() && j != b.end()) {
        if (i->vertex < j->vertex) *out++ = *i++;
        else if (j->vertex < i->vertex) *out++ = *j++;
        else {
            Occurrence both{i->vertex, i->stars + j->stars};
            if (both.stars == stars_[both.vertex]) ++forgotten;
            else *out++ = both;
            ++i, ++j;
        }
    }
    out = std::copy(j, b.end(), std::copy(i, a.end(), out));
    merged.erase(out, merged.end());
    return int32_t(merged.size()) + forgotten;
}

// Tables grow by about this factor for each vertex. Pairing states goes by the bag; keeping and
// comparing them goes by the boundary, and is dearer.
double Plan::join_cost(size_t bag, size_t boundary) {
    static const auto powers = [] {
        std::array<double, 512> table{1};
        for (size_t i = 1; i < table.size(); ++i) table[i] = table[i - 1] * 1.8;
        return table;
    }();
    auto power = [&](size_t exponent) { return powers[std::min(exponent, powers.size() - 1)]; };
    return 40 + 0.5 * power(bag) + 4 * power(boundary);
}

double Plan::total_cost() const {
    double total = 0;
    for (const Node& node : nodes) total += join_cost(node.bag, node.boundary.size());
    return total;
}

int Plan::largest_boundary() const {
    size_t largest = 0;
    for (const Node& node : nodes) largest = std::max(largest, node.boundary.size());
    return int(largest);
}

int Plan::largest_bag() const { return std::ranges::max(nodes, {}, &Node::bag).bag; }

void Plan::anneal(double steps, uint64_t seed, const Budget& budget) {
    if (empty()) return;
    constexpr int stages = 24;
    constexpr double hottest = 0.25;
    Random random(seed);
    auto cost_of = [&](const Node& node) { return join_cost(node.bag, node.boundary.size()); };
    Boundary lower, upper;
    std::vector<int32_t> costly;
    for (int stage = 0; stage < stages && !budget.expired(); ++stage) {
        const double temperature = hottest * (stages - 1 - stage) / stages;
        // Nodes far cheaper than the dearest are left alone.
        double dearest = 0;
        for (const Node& node : nodes) dearest = std::max(dearest, cost_of(node));
        const double negligible = std::max(std::min(dearest / 300, 2e4), 150.0);
        costly.clear();
        for (int32_t i = int32_t(rank.size()); i <= root(); ++i)
            if (cost_of(nodes[i]) > negligible) costly.push_back(i);
        for (size_t step = 0; !costly.empty() && double(step) < steps / stages; ++step) {
            if (step % 4096 == 4095 && budget.expired()) break;
            // ((kept, lifted), sunk) becomes ((kept, sunk), lifted).
            Node& top = nodes[costly[random.below(costly.size())]];
            uint64_t coins = random.next();
            if (coins & 1) std::swap(top.left, top.right);
            if (nodes[top.left].left < 0) std::swap(top.left, top.right);
            Node& middle = nodes[top.left];
            if (middle.left < 0) continue;
            if (coins & 2) std::swap(middle.left, middle.right);
            int32_t &lifted = middle.right, &sunk = top.right;
            double before = cost_of(top) + cost_of(middle);
            double allowed = before * std::pow(random.unit() + 1e-12, -temperature);
            int32_t middle_bag = merge(nodes[middle.left].boundary, nodes[sunk].boundary, lower);
            double after = join_cost(middle_bag, lower.size());
            if (after > allowed) continue;
            int32_t top_bag = merge(lower, nodes[lifted].boundary, upper);
            if (after + join_cost(top_bag, upper.size()) > allowed) continue;
            std::swap(lifted, sunk);
            middle.boundary = lower;
            middle.bag = middle_bag;
            top.bag = top_bag;
        }
    }
    cost_ = total_cost();
}

std::vector<Vertex> Plan::slice(double most, std::span<const float> reluctance) const {
    struct Wide {
        size_t bag, boundary;
    };
    struct Member {
        int32_t wide;
        bool on_boundary;
    };
    std::vector<Wide> wides;
    std::vector<std::vector<Member>> memberships(rank.size());
    for (int32_t i = 0; i <= root(); ++i) {
        const Node& node = nodes[i];
        if (join_cost(node.bag, node.boundary.size()) <= most) continue;
        auto id = int32_t(wides.size());
        wides.push_back({size_t(node.bag), node.boundary.size()});
        auto enrol = [&](const Boundary& boundary, bool on_boundary) {
            for (auto [v, stars] : boundary)
                if (memberships[v].empty() || memberships[v].back().wide != id)
                    memberships[v].push_back({id, on_boundary});
        };
        enrol(node.boundary, true);
        if (node.left >= 0) enrol(nodes[node.left].boundary, false);
    }
    // Greedy cover. A vertex's merit only falls, so the queue is brought up to date lazily.
    auto merit = [&](Vertex v) {
        double excess = 0;
        for (Member member : memberships[v]) {
            auto [bag, boundary] = wides[member.wide];
            if (double cost = join_cost(bag, boundary); cost > most)
                excess += 1 + std::log(cost / most);
        }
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
        for (Member member : memberships[v]) {
            --wides[member.wide].bag;
            wides[member.wide].boundary -= member.on_boundary;
        }
    }
    return sliced;
}

}  // namespace cyclepack
