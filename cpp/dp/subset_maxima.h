// The best value among the subsets of each mask, as a full array: one look-up answers a question
// of dominance. It pays where the states are many for the bits in which they differ.
#pragma once

#include <limits>

#include "dp/masks.h"
#include "dp/table.h"

namespace cyclepack {

template <class Mask>
class SubsetMaxima {
public:
    // Returns false, and does nothing, where the array would not pay or its bytes are too small.
    bool build(std::span<const State<Mask>> states, int64_t& work) {
        if (states.size() < 48) return false;
        Mask some{};
        common_ = ~Mask{}, best_ = states[0].value;
        Value worst = best_;
        for (const auto& state : states) {
            some = some | state.mask, common_ = common_ & state.mask;
            best_ = std::max(best_, state.value), worst = std::min(worst, state.value);
        }
        if (best_ - worst >= absent) return false;
        Mask varying = some & ~common_;
        const int bits = count_bits(varying);
        if (bits > 25 || (size_t(1) << bits) > 160 * states.size()) return false;
        bits_.clear();
        for (; varying; varying = varying & ~bits_.back()) bits_.push_back(lowest_bit(varying));

        shortfalls_.assign(size_t(1) << bits, absent);
        for (const auto& state : states)
            shortfalls_[place(state.mask)] = uint8_t(best_ - state.value);
        spread(shortfalls_.data(), shortfalls_.size());
        work += int64_t(states.size() + shortfalls_.size() / 4);
        return true;
    }

    // Whether a state within `mask` is worth `least`.
    bool any_within(Mask mask, Value least) const {
        return !(common_ & ~mask) && reaches(place(mask), least);
    }

    // The same for the proper subsets of one of the states.
    bool any_below(Mask mask, Value least) const {
        const size_t own = place(mask);
        for (size_t rest = own; rest; rest &= rest - 1)
            if (reaches(own ^ lowest_bit(uint64_t(rest)), least)) return true;
        return false;
    }

    int64_t bytes() const { return int64_t(shortfalls_.capacity()); }

private:
    static constexpr uint8_t absent = std::numeric_limits<uint8_t>::max();

    size_t place(Mask mask) const {
        size_t place = 0;
        for (size_t i = 0; i < bits_.size(); ++i) place |= size_t(bool(mask & bits_[i])) << i;
        return place;
    }

    bool reaches(size_t place, Value least) const {
        return shortfalls_[place] != absent && best_ - shortfalls_[place] >= least;
    }

    static void spread(uint8_t* cells, size_t size) {
        // Short strides go block by block, with fixed bounds that the compiler can unroll.
        constexpr size_t block = 16;
        for (uint8_t* at = cells; at + block <= cells + size; at += block)
            for (size_t stride = 1; stride < block; stride *= 2)
                for (size_t i = 0; i < block; ++i)
                    if (i & stride) at[i] = std::min(at[i], at[i ^ stride]);
        for (size_t stride = size < block ? 1 : block; stride < size; stride *= 2)
            for (uint8_t* low = cells; low < cells + size; low += 2 * stride)
                for (size_t i = 0; i < stride; ++i)
                    low[stride + i] = std::min(low[stride + i], low[i]);
    }

    Mask common_{};
    Value best_ = 0;
    std::vector<Mask> bits_;
    std::vector<uint8_t> shortfalls_;
};

}  // namespace cyclepack
