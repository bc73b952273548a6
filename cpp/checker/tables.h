// The greatest gain in a piece of the graph, by tables along a given tree.
//
// Each edge belongs to the star of one end. A table holds what can be chosen in the stars below a
// node, as far as other stars can tell: the open paths, the resources taken, and the value. What
// those mean is up to cycles.h and kept.h. Any tree gives the same answer.
//
// A state is dropped if another beats it: one that takes a subset of its resources, has a subset
// of its paths, and is ahead by the most that closing each missing path could earn. No optimum is
// lost. In a completion of the dropped state, leave out the cycles through the missing paths, which
// the lead makes up for. What is left completes the other state, less the paths that those cycles
// also took. That is a choice in the same stars with fewer paths, so by induction the table holds
// it, or a state that beats it.
#pragma once

#include <unordered_map>
#include <utility>

#include "front.h"

namespace checker {

// The stars of a piece are numbered in the tree's order. A cycle gains `bonus`, and any item the
// `worth` of its vertices.
struct Piece {
    Graph graph;
    Vertices ranks, joins;
    Value bonus = 0;
    std::vector<Value> worth;
    std::vector<int> pool;  // Of each star, by the pool's first star, or -1.
    std::vector<int>
        unseen;  // For each star, the vertices outside the tree that it gives its pool.

    int owner(int u, int v) const {
        return std::pair(ranks[u], u) < std::pair(ranks[v], v) ? u : v;
    }
};

struct Path {
    uint8_t from, to;  // Places in the bag, the lesser first.
    uint16_t edges;    // As far as the problem tells lengths apart.
    bool operator==(const Path&) const = default;
};

// Sorted by `from`.
struct Paths {
    std::array<Path, 16> list{};
    int size = 0;
    uint64_t ends = 0;

    std::span<const Path> all() const { return {list.data(), size_t(size)}; }
    void add(Path path) {
        require(size < 16, "a table is too wide");
        list[size++] = path, ends |= 1ULL << path.from | 1ULL << path.to;
    }
    bool operator==(const Paths& other) const { return std::ranges::equal(all(), other.all()); }
    struct Hash {
        size_t operator()(const Paths& paths) const {
            size_t hash = 0;
            for (Path path : paths.all()) hash = hash * 0x9e3779b1 + std::bit_cast<uint32_t>(path);
            return hash;
        }
    };
};

// The resources that a node's children, or a star, share with other stars. Bit i stands for the
// i-th of them.
template <size_t width>
struct Bag {
    std::vector<int> resources, stars;  // Sorted; and how many stars below hold each.
    std::bitset<width> shared, live;    // Held on both sides; held by a star that is not below.
    int first = 0, end = 0;             // The stars below.

    bool below(int star) const { return first <= star && star < end; }
    int place(int resource) const {
        return int(std::ranges::lower_bound(resources, resource) - resources.begin());
    }
};

template <class States>
class Tables {
    static constexpr size_t width = States::width;
    using Mask = std::bitset<width>;

    struct Group {
        Paths paths;
        Front<width> front;
    };
    struct Table {
        Bag<width> bag;
        std::vector<Group> groups;
    };
    // Two groups whose paths fit together, and what the cycles that they close earn.
    struct Match {
        const Group *outer, *inner;
        Value gain;
    };

public:
    Tables(const Piece& piece, Problem& problem)
        : piece_(piece), problem_(problem), rules_(piece, problem) {}

    Value greatest_gain() {
        for (int v = 0; v < piece_.graph.size(); ++v)
            for (int resource : rules_.resources(v)) {
                holders_.resize(std::max(holders_.size(), size_t(resource) + 1));
                ++holders_[resource];
            }
        std::vector<Table> stack;
        for (int v = 0; v < piece_.graph.size(); ++v, ++problem_.stars_done) {
            Table table = star(v);
            for (int i = 0; i < piece_.joins[v]; ++i, stack.pop_back())
                table = join(stack.back(), table);
            stack.push_back(std::move(table));
        }
        // At the root nothing is shared with other stars, so one state is left.
        return stack.at(0).groups.at(0).front.states.at(0).value / States::unit;
    }

private:
    void mark_live(Bag<width>& bag) const {
        require(bag.resources.size() <= width, "a table is too wide");
        for (size_t i = 0; i < bag.resources.size(); ++i)
            bag.live[i] = bag.stars[i] < holders_[bag.resources[i]];
    }

    Table star(int v) {
        Table table;
        Bag<width>& bag = table.bag;
        bag.resources = rules_.resources(v), bag.stars.assign(bag.resources.size(), 1);
        bag.first = v, bag.end = v + 1;
        mark_live(bag), rules_.enter(bag, bag);
        table.groups.emplace_back();
        rules_.star(v, [&](const Paths& paths, Mask mask, Value value) {
            if (!paths.size) return made_.offer({mask & bag.live, value});
            table.groups.emplace_back(paths).front.add({mask & bag.live, value});
        });
        made_.sift(table.groups[0].front, problem_);
        return table;
    }

    Bag<width> united(const Bag<width>& left, const Bag<width>& right) const {
        std::array<std::pair<int, int>, 2 * width> held;
        auto end = held.begin();
        for (const Bag<width>* side : {&left, &right})
            for_each_bit(side->live, [&](int i) { *end++ = {side->resources[i], side->stars[i]}; });
        std::sort(held.begin(), end);
        Bag<width> bag;
        bag.first = left.first, bag.end = right.end;
        bag.resources.reserve(end - held.begin()), bag.stars.reserve(end - held.begin());
        for (auto at = held.begin(); at != end; ++at) {
            if (at == held.begin() || at->first != at[-1].first)
                bag.resources.push_back(at->first), bag.stars.push_back(at->second);
            else bag.stars.back() += at->second, bag.shared[(bag.stars.size() - 1) % width] = true;
        }
        mark_live(bag);
        return bag;
    }

    // Gives a child's bits the places that they have in its parent's bag.
    void renumber(Table& table, const Bag<width>& bag) {
        std::array<uint8_t, width> places;
        for_each_bit(table.bag.live,
                     [&](int i) { places[i] = uint8_t(bag.place(table.bag.resources[i])); });
        for (Group& group : table.groups) {
            const Paths paths = std::exchange(group.paths, {});
            for (Path path : paths.all())
                group.paths.add({places[path.from], places[path.to], path.edges});
            made_.states.assign(group.front.states.begin(), group.front.states.end());
            group.front.clear();
            for (const auto& state : made_.states) {
                Mask mask;
                for_each_bit(state.mask, [&](int i) { mask[places[i]] = true; });
                group.front.add({mask, state.value});
            }
            made_.clear();
        }
    }

    Table join(Table& left, Table& right) {
        Table table{united(left.bag, right.bag), {}};
        const Bag<width>& bag = table.bag;
        const bool swapped = left.bag.live.count() < right.bag.live.count();
        Table &outer = swapped ? right : left, &inner = swapped ? left : right;
        rules_.enter(bag, outer.bag), renumber(outer, bag), renumber(inner, bag);
        // Outer states that agree on the shared resources have the same partners. From here on,
        // these fronts are only read as lists.
        auto shared_part = [&](const State<width>& state) {
            return words(state.mask & bag.shared);
        };
        for (Group& group : outer.groups) std::ranges::sort(group.front.states, {}, shared_part);

        // A path cannot end at a vertex that no other star holds: there both sides must have an
        // end.
        const uint64_t forgotten = words(~bag.live).second;
        auto key = [&](const Group& group) { return group.paths.ends & forgotten; };
        std::vector<const Group*> seconds;
        for (const Group& group : inner.groups) seconds.push_back(&group);
        auto key_at = [&](const Group* group) { return key(*group); };
        std::ranges::sort(seconds, {}, key_at);
        struct Shape {
            std::vector<Match> matches;
            int group = -1;
        };
        std::unordered_map<Paths, Shape, Paths::Hash> shapes;
        for (const Group& a : outer.groups) {
            for (const Group* b : std::ranges::equal_range(seconds, key(a), {}, key_at)) {
                problem_.spend(16);
                const Mask joints = a.paths.ends & b->paths.ends;
                if ((rules_.clashes(a.front.every, joints) & b->front.every).any()) continue;
                Paths paths;
                if (Value gain = 0; rules_.glue(a.paths, b->paths, paths, gain))
                    shapes[paths].matches.push_back({&a, b, gain});
            }
        }

        // Those with fewer paths come first, since they can beat the others.
        std::vector<std::pair<const Paths, Shape>*> order;
        for (auto& shape : shapes) order.push_back(&shape);
        std::ranges::sort(order, {}, [](auto* shape) { return shape->first.size; });
        table.groups.reserve(order.size());
        for (auto* shape : order) {
            for (const Match& match : shape->second.matches) pair_up(match, bag);
            rules_.for_each_simpler(shape->first, [&](const Paths& simpler, Value lead) {
                const auto found = made_.states.empty() ? shapes.end() : shapes.find(simpler);
                if (found == shapes.end() || found->second.group < 0) return;
                const Front<width>& rival = table.groups[found->second.group].front;
                std::erase_if(made_.states,
                              [&](auto& state) { return rival.beats(state, lead, problem_); });
            });
            if (!made_.states.empty()) {
                shape->second.group = int(table.groups.size());
                made_.sift(table.groups.emplace_back(shape->first).front, problem_);
            }
            made_.clear();
        }
        return table;
    }

    void pair_up(const Match& match, const Bag<width>& bag) {
        const auto& firsts = match.outer->front.states;
        const Mask joints = match.outer->paths.ends & match.inner->paths.ends;
        for (auto run = firsts.begin(), end = run; run != firsts.end(); run = end) {
            const Mask key = run->mask & bag.shared;
            while (end != firsts.end() && (end->mask & bag.shared) == key) ++end;
            match.inner->front.any(
                rules_.clashes(key, joints), INT64_MIN, problem_,
                [&](auto& second) { return partners_.offer(rules_.combine(key, second)), false; });
            std::span<const State<width>> seconds = partners_.states;
            if (end - run > 3 && seconds.size() > 1)
                unbeaten_.clear(), partners_.sift(unbeaten_, problem_), seconds = unbeaten_.states;
            for (; run != end; ++run, problem_.spend(2 * seconds.size()))
                for (const auto& second : seconds)
                    made_.offer({(run->mask & ~bag.shared) | second.mask,
                                 run->value + second.value + match.gain});
            partners_.clear();
        }
    }

    const Piece& piece_;
    Problem& problem_;
    States rules_;
    std::vector<int> holders_;  // How many stars hold each resource.
    Candidates<width> made_, partners_;
    Front<width> unbeaten_;
};

}  // namespace checker
