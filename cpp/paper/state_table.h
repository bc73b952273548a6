// A table of the refined program: the best partial packing for each signature.
#pragma once

#include "paper/signatures.h"

namespace cyclepack::refined {

// The states of the two children that a state was made of. At a leaf, the range of its passes.
struct Origin {
    size_t first, second;
};

class Table {
public:
    size_t size() const { return states_.size(); }
    int32_t value(size_t state) const { return states_[state].value; }
    std::span<const Path> paths(size_t state) const {
        return {paths_.data() + states_[state].begin, size_t(states_[state].count)};
    }

    // The paths are sorted. False if the table holds a state that is as good.
    bool offer(std::span<const Path> sorted, int32_t worth, Origin origin, Meter& meter) {
        meter.spend(8 + sorted.size());
        if (2 * size() >= slots_.size()) rehash(meter);
        const uint64_t hash = hash_of(sorted);
        size_t slot = first_slot(hash);
        for (; slots_[slot]; slot = next_slot(slot)) {
            const size_t known = slots_[slot] - 1;
            if (states_[known].hash != hash || !std::ranges::equal(paths(known), sorted)) continue;
            if (value(known) >= worth) return false;
            states_[known].value = worth, origins[known] = origin;
            return true;
        }
        meter.grow(states_, 1), meter.grow(origins, 1), meter.grow(paths_, sorted.size());
        states_.push_back({hash, paths_.size(), int32_t(sorted.size()), worth});
        origins.push_back(origin);
        paths_.insert(paths_.end(), sorted.begin(), sorted.end());
        slots_[slot] = size();
        return true;
    }

    // The exchange: a state goes if the one with j of its paths fewer leads it by j cycles. It is
    // compared without each path, each two, and all. The bound on the tables needs only the last.
    Table unbeaten(Meter& meter) const {
        Table kept;
        for (size_t state = 0; state < size(); ++state) {
            const auto own = paths(state);
            const uint64_t hash = states_[state].hash;
            bool beaten = !own.empty() && leads(0, state, own.size());
            for (size_t i = 0; i < own.size() && !beaten; ++i) {
                meter.spend(4 * (i + 1));
                const uint64_t without = hash - hash_of(own.subspan(i, 1));
                beaten = leads(without, state, 1);
                for (size_t j = 0; j < i && !beaten; ++j)
                    beaten = leads(without - hash_of(own.subspan(j, 1)), state, 2);
            }
            if (!beaten) kept.offer(own, value(state), origins[state], meter);
        }
        return kept;
    }

    // All but `origins`, which the witness needs.
    void retire(Meter& meter) {
        meter.release(states_), meter.release(paths_), meter.release(slots_);
    }

    std::vector<Origin> origins;

private:
    // A sum, so that paths can be taken out of it.
    static uint64_t hash_of(std::span<const Path> paths) {
        uint64_t sum = 0;
        for (auto [first, second, count] : paths) {
            uint64_t x = (uint64_t(first) << 32 | uint64_t(second)) * 0x9e3779b97f4a7c15 + count;
            x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
            x = (x ^ x >> 27) * 0x94d049bb133111eb;
            sum += x ^ x >> 31;
        }
        return sum;
    }

    size_t first_slot(uint64_t hash) const { return hash & (slots_.size() - 1); }
    size_t next_slot(size_t slot) const { return (slot + 1) & (slots_.size() - 1); }

    bool leads(uint64_t hash, size_t state, size_t dropped) const {
        for (size_t slot = first_slot(hash); slots_[slot]; slot = next_slot(slot)) {
            const size_t rival = slots_[slot] - 1;
            if (states_[rival].hash == hash && value(rival) >= value(state) + int32_t(dropped) &&
                paths(rival).size() + dropped == paths(state).size() &&
                std::ranges::includes(paths(state), paths(rival)))
                return true;
        }
        return false;
    }

    void rehash(Meter& meter) {
        const size_t count = std::max<size_t>(4, 2 * slots_.size());
        meter.release(slots_), meter.grow(slots_, count);
        slots_.resize(count);
        for (size_t state = 0; state < size(); ++state) {
            meter.spend(2);
            size_t slot = first_slot(states_[state].hash);
            while (slots_[slot]) slot = next_slot(slot);
            slots_[slot] = state + 1;
        }
    }

    struct State {
        uint64_t hash;
        size_t begin;
        int32_t count, value;
    };
    std::vector<State> states_;
    std::vector<Path> paths_;
    std::vector<size_t> slots_;  // A state's number and 1, or 0.
};

}  // namespace cyclepack::refined
