// The dynamic program for any problem: slots, the walk up the tree, and the witness.
#pragma once

#include "dp/join.h"
#include "dp/join_tree.h"
#include "engine/parallel.h"
#include "model/items.h"

namespace cyclepack {

// One component for the tables. An item earns `scale`, and pays the (even) price of each vertex.
// Where vertices are to be covered, the prices are negative.
struct Exercise {
    const Graph& graph;
    Vertex first_pool;
    const JoinTree& tree;
    Items items;
    Value scale;
    std::span<const Value> prices;
    Allowance& allowance;
};

struct Optimum {
    Value value = 0;
    Packing packing;
    int64_t largest_table = 0, states = 0;
};

template <class Rules>
class Walk {
    using Tab = Table<Rules>;

public:
    static Optimum solve(const Exercise& exercise) { return Walk(exercise).run(exercise); }

private:
    explicit Walk(const Exercise& exercise)
        : tree_(exercise.tree),
          allowance_(exercise.allowance),
          layout_{exercise.graph, exercise.first_pool, tree_.rank,
                  std::vector<uint8_t>(tree_.rank.size()), std::vector<int32_t>(tree_.rank.size())},
          steps_(tree_.nodes.size()) {}

    Optimum run(const Exercise& exercise) {
        if (tree_.largest_bag() > Rules::slots) throw Abandoned{Outcome::too_costly};
        allowance_.hold(int64_t(steps_.size() * (sizeof(Step) + 32)));
        lay_out();
        const Rules rules(layout_, exercise.items, exercise.scale, exercise.prices);
        // Threads take stars from left to right; whoever completes a node's children joins them.
        constexpr size_t stride = 64;
        parallel_for(
            (stars_.size() + stride - 1) / stride, [&] { return Joiner<Rules>(rules, allowance_); },
            [&](Joiner<Rules>& joiner, size_t run) {
                for (size_t i = run * stride; i < std::min((run + 1) * stride, stars_.size()); ++i)
                    climb_from(stars_[i], rules, joiner);
            });
        const auto& states = steps_[tree_.root()].table.states;
        auto best =
            std::ranges::max_element(states, {}, [](const auto& state) { return state.value; });
        Optimum optimum{best->value, rules.witness(choices(int32_t(best - states.begin())))};
        for (const Step& step : steps_) {
            optimum.states += int64_t(step.origins.size());
            optimum.largest_table = std::max(optimum.largest_table, int64_t(step.origins.size()));
        }
        return optimum;
    }

    struct Step {
        int32_t parent = -1, first_star = 0, last_star = 0;
        std::atomic<int8_t> children_done{0};
        Tab table;                    // Until the parent is joined.
        std::vector<Origin> origins;  // From then on.
    };

    // From the root down, a vertex takes a free slot at the node that forgets it.
    void lay_out() {
        std::vector<bool> has_slot(layout_.slots.size());
        std::vector<int32_t> stack{tree_.root()}, preorder;
        while (!stack.empty()) {
            int32_t id = stack.back();
            stack.pop_back();
            preorder.push_back(id);
            const auto& node = tree_.nodes[id];
            uint64_t taken = slots_of(node.boundary);
            auto seat = [&](Vertex v) {
                if (has_slot[v]) return;
                has_slot[v] = true;
                layout_.slots[v] = uint8_t(std::countr_one(taken));
                taken |= bit(layout_.slots[v]);
            };
            steps_[id].first_star = steps_[id].last_star = int32_t(stars_.size());
            if (node.left < 0) {
                seat(id);
                layout_.places[id] = int32_t(stars_.size());
                stars_.push_back(id);
                continue;
            }
            for (auto occurrence : tree_.nodes[node.left].boundary) seat(occurrence.vertex);
            for (int32_t child : {node.right, node.left})
                steps_[child].parent = id, stack.push_back(child);
        }
        for (auto id = preorder.rbegin(); id != preorder.rend(); ++id)
            if (int32_t right = tree_.nodes[*id].right; right >= 0)
                steps_[*id].last_star = steps_[right].last_star;
    }

    uint64_t slots_of(const JoinTree::Boundary& boundary, Bag* bag = nullptr) const {
        uint64_t slots = 0;
        for (auto [v, stars, weight] : boundary) {
            slots |= bit(layout_.slots[v]);
            if (bag) bag->vertices[layout_.slots[v]] = v;
        }
        return slots;
    }

    Bag bag_of(int32_t id) const {
        const auto& node = tree_.nodes[id];
        Bag bag;
        bag.first_star = steps_[id].first_star, bag.last_star = steps_[id].last_star;
        bag.boundary = slots_of(node.boundary, &bag);
        if (node.left < 0) return bag;
        bag.left = slots_of(tree_.nodes[node.left].boundary, &bag);
        bag.right = slots_of(tree_.nodes[node.right].boundary, &bag);
        bag.last_left_star = steps_[node.left].last_star;
        return bag;
    }

    void climb_from(Vertex star, const Rules& rules, Joiner<Rules>& joiner) {
        steps_[star].table = rules.star(star, bag_of(star));
        allowance_.hold(steps_[star].table.bytes());
        for (int32_t id = steps_[star].parent; id >= 0 && steps_[id].children_done++ == 1;
             id = steps_[id].parent) {
            Step &left = steps_[tree_.nodes[id].left], &right = steps_[tree_.nodes[id].right];
            steps_[id].table = joiner.join(left.table, right.table, bag_of(id));
            allowance_.hold(steps_[id].table.bytes() - retire(left) - retire(right));
        }
    }

    // Keeps only what the witness needs, and returns the bytes saved.
    static int64_t retire(Step& step) {
        step.origins.reserve(step.table.states.size());
        for (const auto& state : step.table.states) step.origins.push_back(state.origin);
        return std::exchange(step.table, {}).bytes() -
               int64_t(step.origins.size() * sizeof(Origin));
    }

    // The choice at each star that a state of the root goes back to.
    std::vector<Origin> choices(int32_t root_state) {
        retire(steps_[tree_.root()]);
        std::vector<Origin> chosen(stars_.size());
        std::vector<std::pair<int32_t, int32_t>> stack{{tree_.root(), root_state}};
        while (!stack.empty()) {
            auto [id, state] = stack.back();
            stack.pop_back();
            Origin origin = steps_[id].origins[state];
            if (const auto& node = tree_.nodes[id]; node.left < 0) chosen[id] = origin;
            else stack.insert(stack.end(), {{node.left, origin.left}, {node.right, origin.right}});
        }
        return chosen;
    }

    const JoinTree& tree_;
    Allowance& allowance_;
    Layout layout_;
    std::vector<Step> steps_;
    std::vector<Vertex> stars_;  // From left to right.
};

}  // namespace cyclepack
