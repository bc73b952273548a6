#include "dp/batch.h"

#include <numeric>
#include <optional>

#include "dp/min_fill.h"
#include "dp/tree_search.h"
#include "dp/walk.h"
#include "engine/random.h"

namespace cyclepack {
Batch::Batch(const Graph& graph, Vertex first_pool, Items items)
    : labels(component_labels(graph)), items_(items), local_(graph.size()) {
    components_.resize(labels.empty() ? 0 : std::ranges::max(labels) + 1);
    for (Vertex v = 0; v < graph.size(); ++v) {
        auto& vertices = components_[labels[v]].vertices;
        local_[v] = Vertex(vertices.size());
        vertices.push_back(v);
        components_[labels[v]].first_pool += v < first_pool;
    }
    for (Component& component : components_) {
        for (Vertex v : component.vertices) {
            for (Vertex u : graph[v]) component.graph.targets.push_back(local_[u]);
            component.graph.end_row();
        }
    }
    by_size_.resize(components_.size());
    std::iota(by_size_.begin(), by_size_.end(), 0);
    std::ranges::stable_sort(by_size_, std::greater(),
                             [&](int32_t c) { return components_[c].graph.targets.size(); });
}

template <class Task>
void Batch::for_each_component(Task task) const {
    parallel_for(by_size_.size(), [&](size_t i) { task(by_size_[i]); });
}

void Batch::build_by_min_fill(int widest, uint64_t seed, const Budget& budget) {
    for_each_component([&](int32_t c) {
        if (budget.expired()) return;
        Component& component = components_[c];
        auto order = min_fill_order(component.graph, component.first_pool, widest, seed, budget);
        component.tree =
            JoinTree(component.graph, component.first_pool, order, items_.cost_model, budget);
    });
}

void Batch::build_by_order(std::span<const Vertex> order, const Budget& budget) {
    if (order.size() != labels.size()) throw std::invalid_argument("the order omits a vertex");
    std::vector<std::vector<Vertex>> orders(components_.size());
    std::vector<bool> listed(labels.size());
    for (Vertex v : order) {
        if (listed.at(v)) throw std::invalid_argument("the order repeats a vertex");
        listed[v] = true;
        orders[labels[v]].push_back(local_[v]);
    }
    for_each_component([&](int32_t c) {
        Component& component = components_[c];
        component.tree =
            JoinTree(component.graph, component.first_pool, orders[c], items_.cost_model, budget);
    });
}

void Batch::build_as_listed(const JoinTree::Listing& listing) {
    if (listing.stars.size() != labels.size()) throw std::invalid_argument("a star is missing");
    std::vector<JoinTree::Listing> own(components_.size());
    for (size_t i = 0; i < listing.stars.size(); ++i) {
        auto& [stars, ranks, joins] = own[labels.at(listing.stars[i])];
        stars.push_back(local_[listing.stars[i]]);
        ranks.push_back(listing.ranks[i]), joins.push_back(listing.joins[i]);
    }
    for_each_component([&](int32_t c) {
        Component& component = components_[c];
        component.tree = JoinTree(component.graph, component.first_pool, own[c], items_.cost_model);
    });
}

double Batch::anneal(double effort, uint64_t seed, const Budget& budget, bool reorder) {
    constexpr double work_per_step = 100;
    std::atomic<int64_t> all_steps{0};
    for_each_component([&](int32_t c) {
        Component& component = components_[c];
        if (component.tree.empty()) return;
        const auto size = double(component.vertices.size());
        const double steps = std::min(component.tree.cost() - 300 * size, effort) / work_per_step;
        if (steps < 0.25 * size + 200) return;
        const TreeSearch search{component.graph, component.first_pool, items_.cost_model, reorder,
                                budget};
        search.improve(component.tree, steps, seed);
        all_steps += int64_t(steps);
    });
    return double(all_steps) * work_per_step;
}

std::vector<Vertex> Batch::slice(std::span<const double> most,
                                 std::span<const float> reluctance) const {
    std::vector<Vertex> sliced;
    for (size_t c = 0; c < components_.size(); ++c) {
        const Component& component = components_[c];
        if (component.tree.empty() || component.tree.cost() <= most[c]) continue;
        for (Vertex v : component.tree.slice(most[c], component.own(reluctance)))
            sliced.push_back(component.vertices[v]);
    }
    return sliced;
}

Batch::Solutions Batch::solve(Value scale, std::span<const Value> prices,
                              std::span<const double> effort, int64_t memory,
                              const Budget& budget) const {
    const size_t count = components_.size();
    Solutions solutions{std::vector<int8_t>(count, int8_t(Outcome::too_costly)),
                        std::vector<int64_t>(count),
                        std::vector<int64_t>(count),
                        std::vector<int64_t>(count),
                        std::vector<int64_t>(count),
                        {}};
    std::vector<Packing> packings(count);
    const int64_t most_bytes = memory + budget.booked_bytes();
    for_each_component([&](int32_t c) {
        const Component& component = components_[c];
        if (effort[c] <= 0 || component.tree.empty()) return;
        Allowance allowance(effort[c], most_bytes, budget);
        Outcome outcome = Outcome::solved;
        try {
            if (budget.expired()) throw Abandoned{Outcome::stopped};
            auto own_prices = component.own(prices);
            Optimum optimum =
                items_.run_tables({component.graph, component.first_pool, component.tree, items_,
                                   scale, own_prices, allowance});
            solutions.values[c] = optimum.value;
            solutions.largest_tables[c] = optimum.largest_table,
            solutions.states[c] = optimum.states;
            packings[c] = std::move(optimum.packing);
        } catch (Abandoned abandoned) {
            outcome = abandoned.outcome;
        } catch (const std::bad_alloc&) {
            outcome = Outcome::out_of_memory;
        }
        solutions.outcomes[c] = int8_t(outcome);
        // How far the threads had got when they gave up is a matter of timing, so it is not told.
        solutions.work[c] = outcome == Outcome::solved ? allowance.work() : 0;
    });

    for (size_t c = 0; c < count; ++c) {
        for (Vertex& v : packings[c].vertices) v = components_[c].vertices[v];
        for (size_t i = 0; i < packings[c].size(); ++i) solutions.packing.add(packings[c][i]);
    }
    return solutions;
}

JoinTree::Listing Batch::list_trees(std::span<const bool> wanted,
                                    std::span<const Vertex> names) const {
    JoinTree::Listing listing;
    for (size_t c = 0; c < components_.size(); ++c)
        if (wanted[c]) components_[c].tree.list_stars(components_[c].own(names), listing);
    return listing;
}

std::vector<double> Batch::costs() const {
    std::vector<double> costs;
    for (const Component& component : components_) costs.push_back(component.tree.cost());
    return costs;
}

int Batch::largest_boundary() const {
    int largest = 0;
    for (const Component& component : components_)
        largest = std::max(largest, component.tree.largest_boundary());
    return largest;
}

}  // namespace cyclepack
