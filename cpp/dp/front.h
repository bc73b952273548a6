// Collects states of one shape, and keeps those that no other beats.
#pragma once

#include <cstdlib>
#include <utility>

#include "dp/mask_index.h"
#include "dp/subset_maxima.h"

namespace cyclepack {

template <class Mask>
class Front {
public:
    void clear() {
        states.clear();
        resize(4);
    }

    // Of states with the same mask, the first with the best value stays.
    void offer(Mask mask, Value value, Origin origin) {
        size_t i = hash(mask) >> shift_;
        for (; cells_[i] >= 0; i = (i + 1) & (cells_.size() - 1)) {
            State<Mask>& known = states[cells_[i]];
            if (known.mask != mask) continue;
            if (value > known.value) known.value = value, known.origin = origin;
            return;
        }
        cells_[i] = int32_t(states.size());
        states.push_back({mask, value, origin});
        if (states.size() * 3 > cells_.size()) resize(64 - shift_ + 2);
    }

    // Drops each state for which `beaten_elsewhere` holds, or that another beats: by taking a
    // subset of its resources, for at least its value. Whatever completes the dropped state also
    // completes the other. No more states may be offered afterwards.
    template <class Beaten>
    void sift(Value worth, Value per_value, Allowance& allowance, Beaten beaten_elsewhere) {
        int64_t work = int64_t(states.size());
        // What is beaten elsewhere beats only what is beaten there too, so it can go first.
        std::erase_if(states, [&](const State<Mask>& state) {
            if (work > 1 << 16) allowance.spend(std::exchange(work, 0));
            return beaten_elsewhere(state, work);
        });
        if (maxima_.build(states, work))
            std::erase_if(states, [&](const auto& state) {
                return maxima_.any_below(state.mask, state.value);
            });
        else if (states.size() > 1) sift_by_waste(worth, per_value, allowance, work);
        if (work > 64) allowance.spend(work);
    }

    // With room for the next doubling.
    int64_t bytes() const {
        return int64_t(states.capacity() * (4 * sizeof(State<Mask>) + 48)) + maxima_.bytes();
    }

    std::vector<State<Mask>> states;

private:
    // A state can be beaten only by one that wastes less, whatever positive `worth` a resource is
    // given. Going by waste, each is compared with survivors alone, and the best with none.
    void sift_by_waste(Value worth, Value per_value, Allowance& allowance, int64_t& work) {
        ranking_.clear();
        uint64_t sizes = 0;
        for (const auto& state : states) {
            ranking_.push_back(count_bits(state.mask) * worth -
                               (state.value - states[0].value) * per_value);
            sizes |= uint64_t(std::abs(ranking_.back()));
        }
        // Huge wastes lose their last bits. The ties that this makes can only keep a beaten state.
        const int excess = std::max(int(std::bit_width(sizes)) - 30, 0);
        for (size_t i = 0; i < states.size(); ++i)
            ranking_[i] = (ranking_[i] >> excess) * (int64_t(1) << 32) + int64_t(i);
        std::ranges::sort(ranking_);
        survivors_.clear();
        index_.entries.clear();
        index_.build(~Mask{});
        size_t wasting_less = 0;
        for (size_t i = 0; i < ranking_.size(); ++i) {
            if (i && ranking_[i] >> 32 != ranking_[i - 1] >> 32) wasting_less = survivors_.size();
            if (wasting_less > index_.entries.size() + 32) {
                for (size_t j = index_.entries.size(); j < wasting_less; ++j)
                    index_.entries.push_back({survivors_[j].mask, survivors_[j].value, 0});
                index_.build(~Mask{});
                work += int64_t(wasting_less) * 2;
            }
            const State<Mask>& state = states[uint32_t(ranking_[i])];
            bool beaten = index_.any(~state.mask, state.value, work);
            for (size_t j = index_.entries.size(); j < wasting_less && !beaten; ++j)
                beaten = !(survivors_[j].mask & ~state.mask) && survivors_[j].value >= state.value;
            if (!beaten) survivors_.push_back(state);
            if (work > 1 << 16) allowance.spend(std::exchange(work, 0));
        }
        states.swap(survivors_);
    }

    void resize(int bits) {
        shift_ = 64 - bits;
        cells_.assign(size_t(1) << bits, -1);
        for (size_t s = 0; s < states.size(); ++s) {
            size_t i = hash(states[s].mask) >> shift_;
            while (cells_[i] >= 0) i = (i + 1) & (cells_.size() - 1);
            cells_[i] = int32_t(s);
        }
    }

    std::vector<int32_t> cells_;
    int shift_ = 0;
    std::vector<int64_t> ranking_;
    std::vector<State<Mask>> survivors_;
    MaskIndex<Mask> index_;
    SubsetMaxima<Mask> maxima_;
};

}  // namespace cyclepack
