// Following a tree of cases, which shows that no choice among listed rings gains over a bound.
#pragma once

#include <cmath>
#include <numeric>

#include "plan_rings.h"

namespace checker {

// The caller sees to it that the sizes add up to the lists, and that nothing else is negative but
// `prices` and `splits`.
struct Cases {
    Vertices set_counts, set_sizes, members, divisors, price_counts, priced;
    Values prices;
    Vertices splits, thresholds;
};

class CaseFollower {
public:
    // The first rows are the vertices, with their room.
    CaseFollower(const Rings& rings, Values room, Problem& problem) : problem_(problem) {
        for (Value most : room) rows_.push_back({0, most, {}});
        for (const auto& [vertices, gain] : rings) {
            for (int v : vertices) rows_[v].holders.push_back({int(gains_.size()), 1});
            left_.push_back(int(gains_.size())), gains_.push_back(gain);
        }
        sums_.resize(gains_.size()), margins_.resize(gains_.size());
        is_left_.assign(gains_.size(), true);
    }

    // Rounding each ring's share down gives no more than rounding down their sum.
    void add_set(Vertices members, int divisor) {
        Row set{0, 0, {}};
        std::vector<int> rings;
        for (int member : members) {
            require(size_t(member) < rows_.size(), "a set lists a later row");
            set.high += rows_[member].high;
            for (const auto& [ring, times] : rows_[member].holders) {
                if (!is_left_[ring]) continue;
                if (!sums_[ring]) rings.push_back(ring);
                sums_[ring] += times;
                require(sums_[ring] < INT_MAX, "a ring holds a set too often");
            }
            require(set.high < INT_MAX, "a set is too large");
        }
        for (int ring : rings) {
            if (sums_[ring] >= divisor) set.holders.push_back({ring, sums_[ring] / divisor});
            sums_[ring] = 0;
        }
        set.high /= divisor, rows_.push_back(std::move(set));
    }

    void follow(const Cases& cases, Value bound) {
        size_t set = 0, member = 0, price = 0;
        bool done = false;
        for (size_t i = 0; i < cases.splits.size(); ++i) {
            require(!done, "there are cases after the last");
            problem_.poll();
            for (int k = 0; k < cases.set_counts[i]; ++k, member += cases.set_sizes[set++])
                add_set(cases.members.subspan(member, cases.set_sizes[set]), cases.divisors[set]);
            const size_t count = cases.price_counts[i];
            const Value most = gain_at_most(cases.priced.subspan(price, count),
                                            cases.prices.subspan(price, count));
            price += count;
            if (cases.splits[i] == -2) {
                require(most <= bound, "a case is closed, but its prices allow a greater gain");
                done = !take_other_side();
                continue;
            }
            // With such a ring, a choice gains no more than the bound.
            std::erase_if(left_, [&](int ring) {
                is_left_[ring] = most + std::min<Value>(margins_[ring], 0) > bound;
                return !is_left_[ring];
            });
            if (cases.splits[i] >= 0) split(cases.splits[i], cases.thresholds[i]);
        }
        require(done, "a case is left open");
    }

private:
    struct Row {
        Value low, high;  // What a choice holds of it, in this case.
        std::vector<std::pair<int, Value>> holders;
    };
    struct OtherSide {
        std::vector<std::pair<Value, Value>> ranges;
        std::vector<int> left;
    };

    // A choice gains the price of what it holds, plus the margins of its rings, each once at most.
    Value gain_at_most(Vertices rows, Values prices) {
        constexpr double largest = 0x1p61;
        double size = 0;
        Value most = 0;
        for (int ring : left_) margins_[ring] = gains_[ring];
        for (size_t i = 0; i < rows.size(); ++i) {
            require(size_t(rows[i]) < rows_.size(), "a case prices a row that it does not have");
            const Row& row = rows_[rows[i]];
            Value times = std::max(row.low, row.high);
            for (const auto& holder : row.holders)
                if (is_left_[holder.first]) times = std::max(times, holder.second);
            size += std::abs(double(prices[i])) * double(times);
            require(size < largest / 2, "a case's prices are too large");
            most += prices[i] * (prices[i] > 0 ? row.high : row.low);
            for (const auto& [ring, held] : row.holders)
                if (is_left_[ring]) margins_[ring] -= prices[i] * held;
        }
        for (int ring : left_) {
            most += std::max<Value>(margins_[ring], 0);
            if (most > Value(largest)) return Value(largest) * 3;  // Too high to drop any ring.
        }
        return most;
    }

    void split(int row, Value threshold) {
        require(size_t(row) < rows_.size(), "a case splits on a row that it does not have");
        OtherSide& other = others_.emplace_back(OtherSide{{}, left_});
        for (const Row& each : rows_) other.ranges.emplace_back(each.low, each.high);
        other.ranges[row].second = threshold, rows_[row].low = threshold + 1;
    }

    bool take_other_side() {
        if (others_.empty()) return false;
        OtherSide& other = others_.back();
        rows_.resize(other.ranges.size());
        for (size_t i = 0; i < rows_.size(); ++i)
            rows_[i].low = other.ranges[i].first, rows_[i].high = other.ranges[i].second;
        left_ = std::move(other.left), others_.pop_back();
        for (int ring : left_) is_left_[ring] = true;
        return true;
    }

    Problem& problem_;
    std::vector<Row> rows_;
    std::vector<Value> gains_, sums_, margins_;
    std::vector<int> left_;
    std::vector<char> is_left_;
    std::vector<OtherSide> others_;
};

}  // namespace checker
