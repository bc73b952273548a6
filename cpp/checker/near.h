// The pairs of points that may be joined, by a k-d tree. The caller decides each pair exactly.
#pragma once

#include <array>

#include "graph.h"

namespace checker {

class NearPairs {
public:
    struct Point {
        std::array<double, 3> at;
        double reach;  // With a margin for rounding.
        int label, name;
    };

    // Lists once each pair with different labels that is within the sum of its reaches, unless
    // both points are among the first `skipped`.
    NearPairs(std::vector<Point> points, size_t skipped, bool square)
        : points_(std::move(points)), skipped_(skipped), square_(square) {
        if (skipped_ < points_.size()) grow(1, skipped_, points_.size());
    }

    // Some more pairs, as u, v, u, v...; none at the end.
    std::vector<int> more() {
        std::vector<int> pairs;
        for (; next_ < points_.size() && skipped_ < points_.size() && pairs.size() < 1 << 18;
             ++next_)
            search(1, skipped_, points_.size(), pairs);
        return pairs;
    }

private:
    static constexpr size_t leaf_size = 12;
    static constexpr int mixed = INT_MIN;

    struct Box {
        std::array<double, 3> low, high;
        double reach;
        int label;
    };

    static Box box_of(const Point& point) { return {point.at, point.at, point.reach, point.label}; }

    // Node i has the children 2i and 2i + 1, each with half of its points.
    void grow(size_t node, size_t begin, size_t end) {
        Box box = box_of(points_[begin]);
        int widest = 0;
        for (const Point& point : std::span(points_).subspan(begin, end - begin)) {
            for (int axis : {0, 1, 2}) {
                box.low[axis] = std::min(box.low[axis], point.at[axis]);
                box.high[axis] = std::max(box.high[axis], point.at[axis]);
            }
            box.reach = std::max(box.reach, point.reach);
            if (point.label != box.label) box.label = mixed;
        }
        boxes_.resize(std::max(boxes_.size(), node + 1));
        boxes_[node] = box;
        if (end - begin <= leaf_size) return;
        for (int axis : {1, 2})
            if (box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]) widest = axis;
        const size_t middle = (begin + end) / 2;
        std::nth_element(
            points_.data() + begin, points_.data() + middle, points_.data() + end,
            [&](const Point& p, const Point& q) { return p.at[widest] < q.at[widest]; });
        grow(2 * node, begin, middle), grow(2 * node + 1, middle, end);
    }

    bool may_meet(const Point& point, const Box& box) const {
        double squared = 0;
        for (int axis : {0, 1, 2}) {
            const double at = point.at[axis],
                         gap = at - std::clamp(at, box.low[axis], box.high[axis]);
            squared = square_ ? std::max(squared, gap * gap) : squared + gap * gap;
        }
        const double reach = point.reach + box.reach;
        return squared <= reach * reach && point.label != box.label;
    }

    // For the partners of the next point, among those after it.
    void search(size_t node, size_t begin, size_t end, std::vector<int>& pairs) const {
        const Point& point = points_[next_];
        if (end <= next_ + 1 || !may_meet(point, boxes_[node])) return;
        if (end - begin > leaf_size) {
            search(2 * node, begin, (begin + end) / 2, pairs);
            return search(2 * node + 1, (begin + end) / 2, end, pairs);
        }
        for (size_t i = std::max(begin, next_ + 1); i < end; ++i)
            if (may_meet(point, box_of(points_[i])))
                pairs.push_back(point.name), pairs.push_back(points_[i].name);
    }

    std::vector<Point> points_;
    std::vector<Box> boxes_;
    size_t skipped_, next_ = 0;
    bool square_;
};

}  // namespace checker
