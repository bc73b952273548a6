// Table states with the same open paths, of which only the unbeaten ones are kept.
#pragma once

#include <array>
#include <bit>
#include <bitset>

#include "graph.h"

namespace checker {

// The mask holds the resources that a partial solution takes. Taking fewer is never worse.
template <size_t width>
struct State {
    std::bitset<width> mask;
    Value value;
};

// The high word first, so that a subset compares as less.
template <size_t width>
std::pair<uint64_t, uint64_t> words(const std::bitset<width>& mask) {
    return {(mask >> 64).to_ullong(), (mask & std::bitset<width>(~0ULL)).to_ullong()};
}

template <size_t width>
size_t mixed(const std::bitset<width>& mask) {
    const auto [high, low] = words(mask);
    const uint64_t both = low + high * 0x2545f4914f6cdd1dULL;
    return size_t((both ^ both >> 32) * 0x9e3779b97f4a7c15ULL >> 32);
}

template <size_t width>
void for_each_bit(const std::bitset<width>& mask, auto visit) {
    auto [high, low] = words(mask);
    for (; low; low &= low - 1) visit(std::countr_zero(low));
    for (; high; high &= high - 1) visit(64 + std::countr_zero(high));
}

// States by falling value, in a tree that tells what all below a node take.
template <size_t width>
class Front {
public:
    using Mask = std::bitset<width>;
    std::vector<State<width>> states;
    Mask every = ~Mask();  // What every state takes.

    void clear() { states.clear(), nodes_.clear(), every.set(); }

    void add(const State<width>& state) {
        states.push_back(state), every &= state.mask;
        // Node i stands for the states up to i, as many as the lowest bit of i + 1.
        Mask common = state.mask;
        const size_t count = states.size();
        for (size_t span = 1; !(count & span); span *= 2) common &= nodes_[count - 1 - span];
        nodes_.push_back(common);
    }

    // Visits the states worth `least` or more that take nothing of `avoided`, until told true.
    bool any(Mask avoided, Value least, Problem& problem, auto visit) const {
        problem.spend(4 + states.size() / 64);
        if ((avoided & every).any()) return false;
        size_t end =
            std::ranges::partition_point(states, [&](auto& s) { return s.value >= least; }) -
            states.begin();
        while (end) {
            if ((nodes_[end - 1] & avoided).any()) end &= end - 1;
            else if ((states[--end].mask & avoided).none() && visit(states[end])) return true;
        }
        return false;
    }

    // Whether a state takes no more than this one, and is worth `lead` more.
    bool beats(const State<width>& state, Value lead, Problem& problem) const {
        return any(~state.mask, state.value + lead, problem, [](auto&) { return true; });
    }

private:
    std::vector<Mask> nodes_;
};

// States on their way into a front.
template <size_t width>
class Candidates {
public:
    std::vector<State<width>> states;

    // Most repeats of a mask are caught here. The others are beaten later.
    void offer(const State<width>& state) {
        if (2 * states.size() >= recent_.size()) recent_.resize(4 * recent_.size());
        uint32_t& place = recent_[mixed(state.mask) & (recent_.size() - 1)];
        if (place < states.size() && states[place].mask == state.mask)
            states[place].value = std::max(states[place].value, state.value);
        else place = uint32_t(states.size()), states.push_back(state);
    }

    void clear() { states.clear(), recent_.resize(64); }

    // In this order, a state comes after all that beat it.
    void sift(Front<width>& front, Problem& problem) {
        std::sort(states.begin(), states.end(), [](const auto& a, const auto& b) {
            return a.value != b.value ? a.value > b.value : words(a.mask) < words(b.mask);
        });
        for (const auto& state : states)
            if (!front.beats(state, 0, problem)) front.add(state);
        clear();
    }

private:
    std::vector<uint32_t> recent_ = std::vector<uint32_t>(64);
};

}  // namespace checker
