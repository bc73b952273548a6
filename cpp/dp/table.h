// A table holds the partial solutions below a node of the tree that no other one beats.
//
// A state has a `Shape`, which two states must fit together (such as open paths), and a `Mask` of
// the boundary resources that it takes. Taking fewer is never worse. What they mean is up to the
// problem's rules, in cpp/problems/.
#pragma once

#include <array>
#include <atomic>
#include <utility>

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack {

using Value = int64_t;

// The states of the two children that a state was made of. For a star, the choice made there.
struct Origin {
    int32_t left, right;
};

template <class Mask>
struct State {
    Mask mask;
    Value value;
    Origin origin;
};

template <class Rules>
struct Table {
    using Mask = typename Rules::Mask;
    struct Group {
        typename Rules::Shape shape;
        uint32_t begin, end;
        Mask common;  // What all its states take.
    };
    std::vector<Group> groups;
    std::vector<State<Mask>> states;

    std::span<const State<Mask>> of(const Group& group) const {
        return {states.data() + group.begin, group.end - group.begin};
    }
    int64_t bytes() const {
        return int64_t(groups.capacity() * sizeof(Group) + states.capacity() * sizeof(State<Mask>));
    }
};

// What the rules are told of a node. Vertices of one bag have distinct slots: their bit positions.
struct Bag {
    std::array<Vertex, 64> vertices;  // By slot.
    uint64_t left = 0, right = 0;     // The children's boundaries.
    uint64_t boundary = 0;
    int32_t first_star = 0, last_left_star = 0, last_star = 0;  // Places of the stars below.

    uint64_t shared() const { return left & right; }
    uint64_t forgotten() const { return (left | right) & ~boundary; }
};

// What the rules are told of the whole run.
struct Layout {
    const Graph& graph;
    Vertex first_pool;  // See CycleRules.
    std::span<const int32_t> rank;
    std::vector<uint8_t> slots;
    std::vector<int32_t> places;  // Of each vertex's star, from left to right.

    bool later(Vertex u, Vertex than) const { return rank[u] > rank[than]; }
    bool star_below(Vertex v, const Bag& bag) const {
        return bag.first_star <= places[v] && places[v] <= bag.last_star;
    }
    bool edge_below(Vertex u, Vertex v, const Bag& bag) const {
        return star_below(later(u, v) ? v : u, bag);
    }
};

enum class Outcome : int8_t { solved, too_costly, out_of_memory, stopped };

// Thrown to give up on a component.
struct Abandoned {
    Outcome outcome;
};

// The work and the memory that one component's tables may take.
class Allowance {
public:
    // `most_bytes` is for all the tables that book with the budget.
    Allowance(double work, int64_t most_bytes, const Budget& budget)
        : most_work_(work), most_bytes_(most_bytes), budget_(budget) {}
    ~Allowance() { budget_.booked_bytes() -= held_bytes_; }

    void spend(int64_t work) {
        int64_t before = work_.fetch_add(work);
        if (double(before + work) > most_work_) throw Abandoned{Outcome::too_costly};
        if (before >> 16 != (before + work) >> 16 && budget_.expired())
            throw Abandoned{Outcome::stopped};
    }
    void hold(int64_t bytes) {
        held_bytes_ += bytes;
        if ((budget_.booked_bytes() += bytes) > most_bytes_ && bytes > 0)
            throw Abandoned{Outcome::out_of_memory};
    }
    int64_t work() const { return work_; }

private:
    double most_work_;
    int64_t most_bytes_;
    std::atomic<int64_t> work_{0}, held_bytes_{0};
    const Budget& budget_;
};

// One thread's work and memory in one join, which it books with the allowance now and then.
struct Meter {
    explicit Meter(Allowance& allowance) : allowance(allowance) {}

    bool due() const { return work >= 1 << 14; }
    void settle(int64_t bytes) {
        allowance.spend(std::exchange(work, 0));
        if (bytes > held) allowance.hold(bytes - std::exchange(held, bytes));
    }
    void close() {
        if (work) allowance.spend(std::exchange(work, 0));
        if (held) allowance.hold(-std::exchange(held, 0));
    }

    Allowance& allowance;
    int64_t work = 0, held = 0;
};

}  // namespace cyclepack
