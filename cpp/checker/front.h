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

// States by falling value. Each full block of 64 is also held by columns, to test them at once.
template <size_t width>
class Front {
public:
    using Mask = std::bitset<width>;
    std::vector<State<width>> states;
    Mask some, every = ~Mask();  // What some state takes, and what every state does.

    void clear() { states.clear(), blocks_.clear(), columns_.clear(), some.reset(), every.set(); }

    void add(const State<width>& state) {
        states.push_back(state), some |= state.mask, every &= state.mask;
        if (states.size() % 64) return;
        auto& block = blocks_.emplace_back(~Mask(), states[states.size() - 64].value);
        auto& columns = columns_.emplace_back();
        for (int i = 0; i < 64; ++i) {
            const Mask& mask = states[states.size() - 64 + i].mask;
            block.mask &= mask;
            for_each_bit(mask, [&](int bit) { columns[bit] |= 1ULL << i; });
        }
    }

    // Visits the states worth `least` or more that take nothing of `avoided`, until told true.
    bool any(Mask avoided, Value least, Problem& problem, auto visit) const {
        problem.spend(4 + states.size() / 16);
        if ((avoided & every).any()) return false;
        uint8_t bits[width];
        int count = 0;
        if (!blocks_.empty())
            for_each_bit(avoided & some, [&](int bit) { bits[count++] = uint8_t(bit); });
        for (size_t b = 0; b < blocks_.size() && blocks_[b].value >= least; ++b) {
            if ((blocks_[b].mask & avoided).any()) continue;
            uint64_t free = ~0ULL;
            for (int i = 0; i < count; ++i) free &= ~columns_[b][bits[i]];
            for (; free; free &= free - 1) {
                const auto& state = states[64 * b + std::countr_zero(free)];
                if (state.value >= least && visit(state)) return true;
            }
        }
        for (size_t i = 64 * blocks_.size(); i < states.size() && states[i].value >= least; ++i)
            if ((states[i].mask & avoided).none() && visit(states[i])) return true;
        return false;
    }

    // Whether a state takes no more than this one, and is worth `lead` more.
    bool beats(const State<width>& state, Value lead, Problem& problem) const {
        return any(~state.mask, state.value + lead, problem, [](auto&) { return true; });
    }

private:
    std::vector<State<width>> blocks_;  // What all of a block take, and its best value.
    std::vector<std::array<uint64_t, width>> columns_;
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
