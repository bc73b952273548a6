// Joins two tables, forgetting vertices and dropping beaten states on the way.
#pragma once

#include <deque>

#include "dp/pairing.h"
#include "engine/parallel.h"

namespace cyclepack {

// One per thread. Idle threads help with a large join, each in a lane of its own.
template <class Rules>
class Joiner {
    using Mask = typename Rules::Mask;
    using Tab = Table<Rules>;
    using OfShape = std::span<const Match>;

public:
    Joiner(const Rules& rules, Allowance& allowance) : rules_(rules), meter_(allowance) {
        lanes_.emplace_back(rules, join_, allowance);
    }

    Tab join(const Tab& left, const Tab& right, const Bag& bag) {
        // The side with fewer vertices of its own is searched, for each state of the other.
        const bool swapped = join_.swapped = count_bits(bag.left) < count_bits(bag.right);
        typename Rules::Seam seam(rules_, bag, swapped);
        join_.seam = &seam;
        join_.outer = swapped ? &right : &left;
        join_.inner = swapped ? &left : &right;
        join_.shared = Rules::resources(bag.shared());
        join_.only_best =
            seam.values_only_add() && !((swapped ? bag.left : bag.right) & bag.boundary);
        join_.outer_runs.reset(join_.outer->groups.size());
        join_.inner_indexes.reset(join_.inner->groups.size());
        join_.matches.find(*join_.outer, *join_.inner, seam, meter_);
        join_.rivals.reset(join_.matches.shapes.size());
        join_.group_of_shape.assign(join_.matches.shapes.size(), -1);

        const size_t states = left.states.size() + right.states.size();
        const bool large = states > 2000;
        while (large && lanes_.size() < most_lanes)
            lanes_.emplace_back(rules_, join_, meter_.allowance);
        const auto& all = join_.matches.all;
        for (auto first = all.begin(), end = first; first != all.end(); first = end) {
            while (end != all.end() && end->shape == first->shape) ++end;
            if (large) {
                // Shapes of one size cannot beat each other, so they can be made side by side.
                waiting_.emplace_back(first, end);
                if (end == all.end() || end->size != first->size) make_waiting(states);
                continue;
            }
            lanes_[0].collect({first, end});
            lanes_[0].sift(first->shape);
            append(first->shape, lanes_[0].front.states);
        }
        for (auto& lane : lanes_) lane.end_join();
        meter_.work += 20;
        meter_.close();
        return std::exchange(join_.result, {});
    }

private:
    static constexpr size_t most_lanes = 8;  // Each holds a front of its own.

    void make_waiting(size_t states) {
        // Lanes that share one shape find some states twice, so there are few of them.
        const size_t sharing = states > 200'000 ? 4 : 2;
        if (states > 8000 && waiting_.size() < 2 * sharing) {
            for (OfShape matches : waiting_) {
                parallel_for(sharing,
                             [&](size_t lane) { lanes_[lane].collect(matches, lane, sharing); });
                for (size_t lane = 1; lane < sharing; ++lane) lanes_[0].absorb(lanes_[lane]);
                lanes_[0].sift(matches[0].shape);
                append(matches[0].shape, lanes_[0].front.states);
            }
        } else {
            std::vector<std::vector<State<Mask>>> fronts(waiting_.size());
            std::atomic<size_t> next{0};
            parallel_for(std::min(most_lanes, waiting_.size()), [&](size_t lane) {
                for (size_t i; (i = next++) < waiting_.size();) {
                    lanes_[lane].collect(waiting_[i]);
                    lanes_[lane].sift(waiting_[i][0].shape);
                    fronts[i] = lanes_[lane].copy_front();
                }
            });
            for (size_t i = 0; i < fronts.size(); ++i)
                append(waiting_[i][0].shape, std::exchange(fronts[i], {}));
        }
        waiting_.clear();
    }

    void append(int32_t shape, const std::vector<State<Mask>>& states) {
        if (states.empty()) return;
        Tab& result = join_.result;
        Mask common = ~Mask{};
        for (const auto& state : states) common = common & state.mask;
        const auto begin = uint32_t(result.states.size());
        result.states.insert(result.states.end(), states.begin(), states.end());
        join_.group_of_shape[shape] = int32_t(result.groups.size());
        result.groups.push_back(
            {join_.matches.shapes[shape], begin, uint32_t(result.states.size()), common});

        meter_.work += int64_t(states.size());
        if (!meter_.due()) return;
        // The indexes take about as much as the tables, and the result may double.
        meter_.settle(join_.outer->bytes() + join_.inner->bytes() + 3 * result.bytes() +
                      join_.matches.bytes());
        if (result.states.size() >> 30) throw Abandoned{Outcome::out_of_memory};
    }

    const Rules& rules_;
    Meter meter_;
    Join<Rules> join_;
    std::deque<Pairing<Rules>> lanes_;
    std::vector<OfShape> waiting_;
};

}  // namespace cyclepack
