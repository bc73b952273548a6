// Joins two tables, forgetting vertices and dropping beaten states on the way.
#pragma once

#include <memory>

#include "tables/front.h"

namespace cyclepack {

// One per thread: it keeps its buffers from join to join.
template <class Rules>
class Joiner {
    using Mask = typename Rules::Mask;
    using Shape = typename Rules::Shape;
    using Tab = Table<Rules>;
    using Index = MaskIndex<Mask>;

public:
    Joiner(const Rules& rules, Allowance& allowance) : rules_(rules), allowance_(allowance) {}

    Tab join(const Tab& left, const Tab& right, const Bag& bag) {
        // The side with fewer vertices of its own is searched, for each state of the other.
        swapped_ = count_bits(bag.left) < count_bits(bag.right);
        outer_ = swapped_ ? &right : &left;
        inner_ = swapped_ ? &left : &right;
        typename Rules::Seam seam(rules_, bag, swapped_);
        shared_ = Rules::resources(bag.shared());
        only_best_ = seam.values_only_add() && !((swapped_ ? bag.left : bag.right) & bag.boundary);
        outer_runs_.clear(), outer_runs_.resize(outer_->groups.size());
        inner_indexes_.clear(), inner_indexes_.resize(inner_->groups.size());

        match_shapes(seam);
        Tab result;
        result_rivals_.clear(), rival_bytes_ = result_bytes_ = 0;
        for (auto match = matches_.begin(); match != matches_.end();) {
            int32_t shape = match->shape;
            front_.clear();
            for (; match != matches_.end() && match->shape == shape; ++match) pair_up(*match, seam);
            keep_front(shape, seam, result);
        }
        allowance_.spend(std::exchange(work_, 0) + 20);
        allowance_.hold(-std::exchange(held_, 0));
        return result;
    }

private:
    // Two groups whose shapes fit, the shape that they make, and the value of the cycles closed.
    struct Match {
        int32_t size, shape, outer, inner;
        Value gain;
    };

    // A finished group of the result, ready to be asked whether it beats a state.
    struct Rival {
        bool is_array;
        SubsetMaxima<Mask> maxima;
        Index index;
    };

    void match_shapes(typename Rules::Seam& seam) {
        shapes_.clear(), group_of_shape_.clear(), matches_.clear(), keyed_.clear();
        shape_cells_.assign(16, -1);
        for (size_t j = 0; j < inner_->groups.size(); ++j)
            keyed_.emplace_back(seam.key(inner_->groups[j].shape), int32_t(j));
        std::ranges::sort(keyed_);
        Shape glued;
        for (size_t i = 0; i < outer_->groups.size(); ++i) {
            const auto& a = outer_->groups[i];
            uint64_t key = seam.key(a.shape);
            auto other = std::ranges::lower_bound(keyed_, std::pair(key, int32_t(0)));
            for (; other != keyed_.end() && other->first == key; ++other) {
                const auto& b = inner_->groups[other->second];
                ++work_;
                if (seam.clashes(a.common, a.shape, b.shape) & b.common) continue;
                work_ += 8;
                Value gain = 0;
                if (!seam.glue(a.shape, b.shape, glued, gain)) continue;
                matches_.push_back({glued.size(), intern(glued), int32_t(i), other->second, gain});
            }
            settle(nullptr);
        }
        // Simpler shapes come first, since their states can beat those of the others.
        std::ranges::sort(matches_, {}, [](const Match& m) {
            return std::pair(int64_t(m.size) << 32 | m.shape, int64_t(m.outer) << 32 | m.inner);
        });
    }

    int32_t& cell_of(const Shape& shape) {
        size_t last = shape_cells_.size() - 1, i = shape.hash() >> 32 & last;
        while (shape_cells_[i] >= 0 && !(shapes_[shape_cells_[i]] == shape)) i = (i + 1) & last;
        return shape_cells_[i];
    }

    int32_t intern(const Shape& shape) {
        int32_t& cell = cell_of(shape);
        if (cell >= 0) return cell;
        cell = int32_t(shapes_.size());
        shapes_.push_back(shape);
        group_of_shape_.push_back(-1);
        if (shapes_.size() * 2 > shape_cells_.size()) {
            shape_cells_.assign(shape_cells_.size() * 4, -1);
            for (size_t i = 0; i < shapes_.size(); ++i) cell_of(shapes_[i]) = int32_t(i);
        }
        return int32_t(shapes_.size()) - 1;
    }

    Origin origin(int32_t outer, int32_t inner) const {
        return swapped_ ? Origin{inner, outer} : Origin{outer, inner};
    }

    void pair_up(const Match& match, const typename Rules::Seam& seam) {
        const auto &a = outer_->groups[match.outer], &b = inner_->groups[match.inner];
        if (b.end - b.begin > 12 && a.end - a.begin > 3) return pair_up_by_index(match, seam);
        for (uint32_t i = a.begin; i < a.end; ++i) {
            const auto& first = outer_->states[i];
            Mask clashes = seam.clashes(first.mask, a.shape, b.shape);
            work_ += 1 + (b.end - b.begin) / 2;
            if (clashes & b.common) continue;
            for (uint32_t j = b.begin; j < b.end; ++j) {
                const auto& second = inner_->states[j];
                if (second.mask & clashes) continue;
                Value value = first.value + second.value + match.gain;
                Mask mask = seam.combine(first.mask, second.mask, value);
                front_.offer(mask, value, origin(i, j));
                work_ += 2;
            }
            settle(nullptr);
        }
    }

    // Outer states that agree on the shared vertices have the same partners. These are looked up
    // once, and sifted after the forgetting, before each is paired with each.
    void pair_up_by_index(const Match& match, const typename Rules::Seam& seam) {
        const auto &a = outer_->groups[match.outer], &b = inner_->groups[match.inner];
        const Index& index = inner_index(match.inner);
        const auto& sorted = runs(match.outer);
        for (auto run = sorted.begin(), end = run; run != sorted.end(); run = end) {
            const Mask key = run->mask & shared_;
            while (end != sorted.end() && (end->mask & shared_) == key) ++end;
            partners_.clear();
            Value least = std::numeric_limits<Value>::min();
            index.search(seam.clashes(key, a.shape, b.shape), least, work_, [&](const auto& second) {
                Value value = second.value;
                Mask mask = seam.combine(key, second.mask, value);
                partners_.offer(mask, value, {second.id, 0});
                if (only_best_) least = second.value + 1;
                work_ += 2;
                return false;
            });
            if (end - run > 2 && partners_.states.size() > 1)
                partners_.sift(rules_.worth(), rules_.per_value(), allowance_,
                               [](const auto&, int64_t&) { return false; });
            for (auto first = run; first != end; ++first) {
                for (const auto& second : partners_.states)
                    front_.offer((first->mask & ~shared_) | second.mask,
                                 first->value + second.value + match.gain,
                                 origin(first->id, second.origin.left));
                work_ += 1 + 2 * int64_t(partners_.states.size());
                settle(nullptr);
            }
        }
    }

    void list_entries(const Tab& table, const typename Tab::Group& group,
                      std::vector<typename Index::Entry>& entries) {
        entries.reserve(group.end - group.begin);
        for (uint32_t i = group.begin; i < group.end; ++i)
            entries.push_back({table.states[i].mask, table.states[i].value, int32_t(i)});
        work_ += 4 * int64_t(entries.size());
    }

    const Index& inner_index(int32_t group) {
        auto& index = inner_indexes_[group];
        if (!index) {
            index = std::make_unique<Index>();
            list_entries(*inner_, inner_->groups[group], index->entries);
            index->build(shared_);
        }
        return *index;
    }

    const std::vector<typename Index::Entry>& runs(int32_t group) {
        auto& sorted = outer_runs_[group];
        if (sorted.empty()) {
            list_entries(*outer_, outer_->groups[group], sorted);
            std::ranges::sort(sorted, {}, [&](auto& e) { return std::pair(e.mask & shared_, e.id); });
        }
        return sorted;
    }

    Rival& rival_for(int32_t group, const Tab& result) {
        auto& rival = result_rivals_[group];
        if (rival) return *rival;
        rival = std::make_unique<Rival>();
        rival->is_array = rival->maxima.build(result.of(result.groups[group]), work_);
        rival_bytes_ += rival->maxima.bytes();
        if (!rival->is_array) {
            list_entries(result, result.groups[group], rival->index.entries);
            rival->index.build(~Mask{});
        }
        return *rival;
    }

    // Sifts the front, also against the groups of simpler shapes, and appends it to the result.
    void keep_front(int32_t shape, const typename Rules::Seam& seam, Tab& result) {
        if (front_.states.empty()) return;
        rivals_.clear();
        seam.for_each_simpler(shapes_[shape], [&](const Shape& simpler, Value lead) {
            work_ += 2;
            if (int32_t id = cell_of(simpler); id >= 0 && group_of_shape_[id] >= 0)
                rivals_.emplace_back(group_of_shape_[id], lead);
        });
        auto beaten_by_rival = [&](const State<Mask>& state, int64_t& work) {
            for (auto [id, lead] : rivals_) {
                const auto& group = result.groups[id];
                if (group.common & ~state.mask) continue;
                if (group.end - group.begin > 16) {
                    Rival& rival = rival_for(id, result);
                    ++work;
                    if (rival.is_array ? rival.maxima.any_within(state.mask, state.value + lead)
                                       : rival.index.any(~state.mask, state.value + lead, work))
                        return true;
                    continue;
                }
                for (const auto& rival : result.of(group))
                    if (!(rival.mask & ~state.mask) && rival.value >= state.value + lead) return true;
            }
            return false;
        };
        front_.sift(rules_.worth(), rules_.per_value(), allowance_, beaten_by_rival);
        if (front_.states.empty()) return;
        Mask common = ~Mask{};
        for (const auto& state : front_.states) common = common & state.mask;
        auto begin = uint32_t(result.states.size());
        result.states.insert(result.states.end(), front_.states.begin(), front_.states.end());
        group_of_shape_[shape] = int32_t(result.groups.size());
        result.groups.push_back({shapes_[shape], begin, uint32_t(result.states.size()), common});
        result_rivals_.emplace_back();
        settle(&result);
    }

    // Now and then, books the work done and the memory that the join has come to need.
    void settle(const Tab* result) {
        if (result) result_bytes_ = 3 * result->bytes();
        if (work_ < 1 << 14) return;
        allowance_.spend(std::exchange(work_, 0));
        int64_t bytes = outer_->bytes() + inner_->bytes() + result_bytes_ + rival_bytes_ + front_.bytes() +
                        int64_t(2 * (matches_.size() * sizeof(Match) + shapes_.size() * sizeof(Shape)));
        if (bytes > held_) allowance_.hold(bytes - std::exchange(held_, bytes));
        if (front_.states.size() >> 28 || result_bytes_ >> 36) throw Abandoned{Outcome::out_of_memory};
    }

    const Rules& rules_;
    Allowance& allowance_;
    int64_t work_ = 0, held_ = 0, result_bytes_ = 0, rival_bytes_ = 0;

    const Tab *outer_ = nullptr, *inner_ = nullptr;
    bool swapped_ = false;
    bool only_best_ = false;  // The inner table leaves no trace on the boundary.
    Mask shared_{};

    std::vector<std::pair<uint64_t, int32_t>> keyed_;
    std::vector<Match> matches_;
    std::vector<Shape> shapes_;
    std::vector<int32_t> shape_cells_, group_of_shape_;
    std::vector<std::pair<int32_t, Value>> rivals_;
    std::vector<std::vector<typename Index::Entry>> outer_runs_;
    std::vector<std::unique_ptr<Index>> inner_indexes_;
    std::vector<std::unique_ptr<Rival>> result_rivals_;
    Front<Mask> front_, partners_;
};

}  // namespace cyclepack
