// The second half of a join: pairs up the states of matched groups, and drops those that are
// beaten.
#pragma once

#include "dp/front.h"
#include "dp/matches.h"
#include "dp/on_demand.h"

namespace cyclepack {

// A join under way, as all its threads see it.
template <class Rules>
struct Join {
    using Mask = typename Rules::Mask;
    using Index = MaskIndex<Mask>;

    // A finished group of the result, ready to be asked whether it beats a state.
    struct Rival {
        bool is_array;
        SubsetMaxima<Mask> maxima;
        Index index;
    };

    const typename Rules::Seam* seam;
    const Table<Rules>*outer, *inner;
    bool swapped;    // The outer table is the right one.
    bool only_best;  // The inner table leaves no trace on the boundary.
    Mask shared;

    Matches<Rules> matches;
    Table<Rules> result;
    std::vector<int32_t> group_of_shape;

    OnDemand<std::vector<typename Index::Entry>> outer_runs;
    OnDemand<Index> inner_indexes;
    OnDemand<Rival> rivals;
};

// One thread's part in a join. It keeps its buffers from join to join.
template <class Rules>
class alignas(64) Pairing {
    using Mask = typename Rules::Mask;
    using Tab = Table<Rules>;
    using Index = MaskIndex<Mask>;
    using Entries = std::vector<typename Index::Entry>;

public:
    Pairing(const Rules& rules, Join<Rules>& join, Allowance& allowance)
        : rules_(rules), join_(join), meter_(allowance) {}

    // Starts a front with the states that these matches, all of one shape, give. Of several lanes,
    // each does its share.
    void collect(std::span<const Match> matches, size_t lane = 0, size_t lanes = 1) {
        front.clear();
        turns_to_wait_ = lane, lanes_ = lanes;
        for (const Match& match : matches) {
            const auto &a = join_.outer->groups[match.outer], &b = join_.inner->groups[match.inner];
            if (b.end - b.begin > 12 && a.end - a.begin > 3) pair_up_by_index(match);
            else pair_up(match);
        }
    }

    void absorb(const Pairing& other) {
        for (const auto& state : other.front.states)
            front.offer(state.mask, state.value, state.origin);
        meter_.work += int64_t(other.front.states.size());
        settle();
    }

    // Also against the result's groups of simpler shapes, which must be finished.
    void sift(int32_t shape) {
        if (front.states.empty()) return;
        rivals_.clear();
        join_.seam->for_each_simpler(join_.matches.shapes[shape],
                                     [&](const auto& simpler, Value lead) {
                                         meter_.work += 2;
                                         if (int32_t id = join_.matches.number(simpler);
                                             id >= 0 && join_.group_of_shape[id] >= 0)
                                             rivals_.emplace_back(join_.group_of_shape[id], lead);
                                     });
        front.sift(
            rules_.worth(), rules_.per_value(), meter_.allowance,
            [&](const State<Mask>& state, int64_t& work) { return beaten_by_rival(state, work); });
        settle();
    }

    // For a front that has to wait until it can be added to the result.
    std::vector<State<Mask>> copy_front() {
        extra_bytes_ += int64_t(front.states.size() * sizeof(State<Mask>));
        settle();
        return front.states;
    }

    // Large buffers are given back, since they are no longer booked.
    void end_join() {
        meter_.close(), extra_bytes_ = 0;
        if (front.bytes() + partners_.bytes() > 32 << 20) front = {}, partners_ = {};
    }

    Front<Mask> front;

private:
    bool take_turn() {
        if (turns_to_wait_--) return false;
        turns_to_wait_ = lanes_ - 1;
        return true;
    }

    Origin origin(int32_t outer, int32_t inner) const {
        return join_.swapped ? Origin{inner, outer} : Origin{outer, inner};
    }

    void pair_up(const Match& match) {
        const auto& seam = *join_.seam;
        const auto &a = join_.outer->groups[match.outer], &b = join_.inner->groups[match.inner];
        const State<Mask>* seconds = join_.inner->states.data();
        for (uint32_t i = a.begin; i < a.end; ++i) {
            if (!take_turn()) continue;
            const auto first = join_.outer->states[i];
            Mask clashes = seam.clashes(first.mask, a.shape, b.shape);
            meter_.work += 1 + (b.end - b.begin) / 2;
            if (clashes & b.common) continue;
            for (uint32_t j = b.begin, end = b.end; j < end; ++j) {
                if (seconds[j].mask & clashes) continue;
                Value value = first.value + seconds[j].value + match.gain;
                Mask mask = seam.combine(first.mask, seconds[j].mask, value);
                front.offer(mask, value, origin(i, j));
                meter_.work += 2;
            }
            settle();
        }
    }

    // Outer states that agree on the shared vertices have the same partners. These are looked up
    // once, and sifted after the forgetting, before each is paired with each.
    void pair_up_by_index(const Match& match) {
        const auto& seam = *join_.seam;
        const auto &a = join_.outer->groups[match.outer], &b = join_.inner->groups[match.inner];
        const Mask shared = join_.shared;
        const Index& index = join_.inner_indexes.get(match.inner, [&](Index& made) {
            list_entries(*join_.inner, b, made.entries);
            made.build(shared);
        });
        const Entries& sorted = join_.outer_runs.get(match.outer, [&](Entries& made) {
            list_entries(*join_.outer, a, made);
            std::ranges::sort(
                made, {}, [&](auto& entry) { return std::pair(entry.mask & shared, entry.id); });
        });
        for (auto run = sorted.begin(), end = run; run != sorted.end(); run = end) {
            const Mask key = run->mask & shared;
            while (end != sorted.end() && (end->mask & shared) == key) ++end;
            if (!take_turn()) continue;
            partners_.clear();
            Value least = std::numeric_limits<Value>::min();
            index.search(seam.clashes(key, a.shape, b.shape), least, meter_.work,
                         [&](const auto& second) {
                             Value value = second.value;
                             Mask mask = seam.combine(key, second.mask, value);
                             partners_.offer(mask, value, {second.id, 0});
                             if (join_.only_best) least = second.value + 1;
                             meter_.work += 2;
                             return false;
                         });
            if (end - run > 2 && partners_.states.size() > 1)
                partners_.sift(rules_.worth(), rules_.per_value(), meter_.allowance,
                               [](const auto&, int64_t&) { return false; });
            for (auto first = run; first != end; ++first) {
                for (const auto& second : partners_.states)
                    front.offer((first->mask & ~shared) | second.mask,
                                first->value + second.value + match.gain,
                                origin(first->id, second.origin.left));
                meter_.work += 1 + 2 * int64_t(partners_.states.size());
                settle();
            }
        }
    }

    bool beaten_by_rival(const State<Mask>& state, int64_t& work) {
        const Tab& result = join_.result;
        for (auto [id, lead] : rivals_) {
            const auto& group = result.groups[id];
            if (group.common & ~state.mask) continue;
            const Value least = state.value + lead;
            if (group.end - group.begin <= 16) {
                for (const auto& rival : result.of(group))
                    if (!(rival.mask & ~state.mask) && rival.value >= least) return true;
                continue;
            }
            const auto& rival = join_.rivals.get(id, [&](auto& made) {
                made.is_array = made.maxima.build(result.of(group), meter_.work);
                extra_bytes_ += made.maxima.bytes();
                if (!made.is_array)
                    list_entries(result, group, made.index.entries), made.index.build(~Mask{});
            });
            ++work;
            if (rival.is_array ? rival.maxima.any_within(state.mask, least)
                               : rival.index.any(~state.mask, least, work))
                return true;
        }
        return false;
    }

    void list_entries(const Tab& table, const typename Tab::Group& group, Entries& entries) {
        entries.reserve(group.end - group.begin);
        for (uint32_t i = group.begin; i < group.end; ++i)
            entries.push_back({table.states[i].mask, table.states[i].value, int32_t(i)});
        meter_.work += 4 * int64_t(entries.size());
    }

    void settle() {
        if (!meter_.due()) return;
        meter_.settle(front.bytes() + partners_.bytes() + extra_bytes_);
        if (front.states.size() >> 28) throw Abandoned{Outcome::out_of_memory};
    }

    const Rules& rules_;
    Join<Rules>& join_;
    Meter meter_;
    int64_t extra_bytes_ = 0;
    size_t turns_to_wait_ = 0, lanes_ = 1;
    Front<Mask> partners_;
    std::vector<std::pair<int32_t, Value>> rivals_;  // Groups, each with the lead that it needs.
};

}  // namespace cyclepack
