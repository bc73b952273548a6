// That no cycle costs less than a limit, under prices on vertices and on sets.
#pragma once

#include <queue>
#include <utility>

#include "graph.h"

namespace checker {

// The rows are the vertices, then the sets. A cycle pays for each of its vertices. It pays for a
// set each time that it has paid for `divisor` more of the rows that the set lists.
struct Tariff {
    Values prices;  // Only those of vertices can be negative, and only if cycles are short.
    Vertices divisors;
    std::vector<std::vector<int>> listed_in;  // For each row, as often as a set lists it.
    Value limit;
};

// Each vertex in turn is the root of a search, and then leaves the graph.
class CheapCycles {
public:
    static constexpr int short_cycle = 16;

    CheapCycles(Graph graph, Problem& problem, const Tariff& tariff)
        : graph_(std::move(graph)),
          problem_(problem),
          tariff_(tariff),
          stakes_(tariff.prices.begin() + graph_.size(), tariff.prices.end()),
          held_(stakes_.size()),
          places_(graph_.size(), -1) {
        for (size_t set = stakes_.size(); set-- > 0;)
            for (int outer : tariff.listed_in[graph_.size() + set])
                add(stakes_[set], stakes_[outer]);
    }

    bool any(Vertices order) {
        for (int root : order) {
            const std::vector<int>& firsts = graph_.rows[root];
            if (firsts.size() > 1) {
                problem_.most <= short_cycle ? measure_by_steps(root) : measure_by_price(root);
                for (size_t i = 0; i + 1 < firsts.size(); ++i)
                    if (search(root, firsts[i])) return true;
                for (int v : near_) places_[v] = -1;
                near_.clear();
            }
            graph_.remove({&root, 1});
        }
        return false;
    }

private:
    static constexpr Value far = Value(1) << 61;
    using Heap = std::priority_queue<std::pair<Value, int>, std::vector<std::pair<Value, int>>,
                                     std::greater<>>;

    // A walk from the root.
    struct Label {
        int vertex, parent, length;
        Value cost;
        std::vector<std::pair<int, int>> held{};  // What it has towards paying for each set again.
    };

    static void add(Value& sum, Value more) { sum = std::min(sum + more, far); }

    bool reach(int v) {
        if (places_[v] >= 0) return false;
        return places_[v] = int(near_.size()), near_.push_back(v), true;
    }

    // These two find the vertices that a cheap cycle through the root can hold, and the least that
    // it pays on its way home from each. Here, a cycle through v falls into v, the root and two
    // paths, and pays at least what the four pay by themselves. So half the limit is far enough.
    void measure_by_price(int root) {
        const Value room = tariff_.limit - tariff_.prices[root];
        const bool with_sets = room > 1;  // Or else the half is no less than the whole.
        labels_.assign(1, {root, -1, 0, 0}), heap_ = {}, home_.clear(), rivals_.clear();
        auto spread = [&](int index) {
            const Value between = labels_[index].cost;
            // A walk that turns back pays no less than if it had stayed.
            const int previous = index ? labels_[labels_[index].parent].vertex : root;
            problem_.spend(8 * graph_.rows[labels_[index].vertex].size());
            for (int v : graph_.rows[labels_[index].vertex]) {
                if (v == root || v == previous || 2 * between + tariff_.prices[v] >= room) continue;
                if (reach(v)) home_.push_back(between), rivals_.emplace_back();
                else if (!with_sets) continue;
                const size_t changes = changes_.size();
                const Value cost = between + (with_sets ? pay(v) : tariff_.prices[v]);
                if (undo(changes); cost >= (room + 1) / 2) continue;
                heap_.emplace(cost, int(labels_.size())), labels_.push_back({v, index, 0, cost});
            }
        };
        for (spread(0); !heap_.empty(); undo(0)) {
            const int index = heap_.top().second;
            if (heap_.pop(); with_sets) hold(index);
            if (!with_sets || !beaten(index)) spread(index);
        }
    }

    // Here, the way home is known for each length so far.
    void measure_by_steps(int root) {
        for (int v : graph_.rows[root]) reach(v);
        for (size_t steps = 2, i = 0; 2 * int(steps) <= problem_.most; ++steps)
            for (const size_t end = near_.size(); i < end; ++i)
                for (int v : graph_.rows[near_[i]]) v != root&& reach(v);
        const size_t count = near_.size();
        home_.assign((problem_.most + 1) * count, far);
        for (int length = problem_.most; length >= 2; --length) {
            if (problem_.accepts(length))
                for (int i = 0; i < graph_.degree(root); ++i)
                    home_[length * count + i] = std::min<Value>(home_[length * count + i], 0);
            for (size_t i = 0; i < count; ++i) {
                if (home_[length * count + i] == far) continue;
                const Value through = home_[length * count + i] + tariff_.prices[near_[i]];
                problem_.spend(graph_.rows[near_[i]].size());
                for (int v : graph_.rows[near_[i]])
                    if (places_[v] >= 0) {
                        Value& way = home_[(length - 1) * count + places_[v]];
                        way = std::min(way, through);
                    }
            }
        }
    }

    // For a cheap cycle that leaves by `first`, and comes back by a greater neighbour. Best first.
    bool search(int root, int first) {
        labels_.assign(1, {root, -1, 1, 0}), heap_ = {};
        rivals_.assign(near_.size(), {});
        labels_[0].cost = hold(0), extend(0, first), undo(0);
        while (!heap_.empty()) {
            const int index = heap_.top().second, v = labels_[index].vertex;
            heap_.pop();
            if (v > first && graph_.joined(v, root) && problem_.accepts(labels_[index].length) &&
                labels_[index].cost < tariff_.limit)
                return true;
            hold(index);
            problem_.any_length() ? extend_walk(index) : extend_path(index);
            undo(0);
        }
        return false;
    }

    // Walks will do: one that comes back by another edge holds a cycle, odd if it is, and no
    // dearer. A walk is dropped if another to its vertex leads it by the stake of each set in which
    // that one holds more. Any way home then costs the other no more.
    bool beaten(int index) {
        const int v = labels_[index].vertex;
        for (int other : rivals_[places_[v]]) {
            const Label& rival = labels_[other];
            if (problem_.odd && (rival.length - labels_[index].length) % 2) continue;
            Value lead = labels_[index].cost - rival.cost;
            for (auto held = rival.held.begin(); held != rival.held.end() && lead >= 0; ++held)
                if (held->second > held_[held->first]) lead -= stakes_[held->first];
            if (problem_.spend(1 + rival.held.size() / 4); lead >= 0) return true;
        }
        rivals_[places_[v]].push_back(index);
        return false;
    }

    void extend_walk(int index) {
        if (beaten(index)) return;
        const int v = labels_[index].vertex, previous = labels_[labels_[index].parent].vertex;
        for (int u : graph_.rows[v])
            if (u != previous) extend(index, u);
    }

    // Where lengths matter, paths stay simple. If cycles are counted, the shortest cheap one has no
    // chord that closes a shorter item.
    void extend_path(int index) {
        const int v = labels_[index].vertex;
        path_.clear();
        for (int i = index; i > 0; i = labels_[i].parent) {
            path_.push_back(labels_[i].vertex);
            if (!problem_.weighted && problem_.accepts(int(path_.size())) &&
                graph_.joined(v, path_.back()))
                return;
        }
        problem_.spend(path_.size() * graph_.rows[v].size());
        for (int u : graph_.rows[v])
            if (!std::ranges::count(path_, u)) extend(index, u);
    }

    void extend(int index, int v) {
        const int length = labels_[index].length + 1;
        if (places_[v] < 0 || length > problem_.most) return;
        const Value home =
            home_[(problem_.most <= short_cycle ? length * near_.size() : 0) + places_[v]];
        if (labels_[index].cost + tariff_.prices[v] + home >= tariff_.limit) return;
        const size_t changes = changes_.size();
        const Value cost = labels_[index].cost + pay(v);
        if (undo(changes); cost + home >= tariff_.limit) return;
        heap_.emplace(cost + home, int(labels_.size())),
            labels_.push_back({v, index, length, cost});
    }

    // Puts into `held_` what a label holds, and returns what its last vertex cost.
    Value hold(int index) {
        Label& label = labels_[index];
        if (label.parent >= 0)
            for (auto [set, count] : labels_[label.parent].held)
                changes_.emplace_back(set, 0), held_[set] = count;
        const Value paid = pay(label.vertex);
        for (auto [set, before] : changes_)
            if (!before && held_[set] > 0)
                label.held.emplace_back(set, held_[set]), held_[set] *= -1;
        for (auto [set, count] : label.held) held_[set] = count;
        return paid;
    }

    Value pay(int v) {
        Value paid = 0;
        for (rows_.assign(1, v); !rows_.empty();) {
            const int row = rows_.back();
            rows_.pop_back(), add(paid, tariff_.prices[row]);
            problem_.spend(8 + tariff_.listed_in[row].size());
            for (int set : tariff_.listed_in[row]) {
                changes_.emplace_back(set, held_[set]);
                if (++held_[set] == tariff_.divisors[set])
                    held_[set] = 0, rows_.push_back(graph_.size() + set);
            }
        }
        return paid;
    }

    void undo(size_t kept) {
        for (; changes_.size() > kept; changes_.pop_back())
            held_[changes_.back().first] = changes_.back().second;
    }

    Graph graph_;
    Problem& problem_;
    const Tariff& tariff_;
    std::vector<Value>
        stakes_;  // The most that paying once more for a set can cost, with those that list it.
    std::vector<int> held_, places_, near_, path_, rows_;
    std::vector<std::pair<int, int>> changes_;  // To `held_`, with the values before.
    std::vector<Value> home_;
    std::vector<Label> labels_;
    std::vector<std::vector<int>> rivals_;  // The labels that went on from each near vertex.
    Heap heap_;
};

}  // namespace checker
