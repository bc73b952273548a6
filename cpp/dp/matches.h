// The first half of a join: which groups of two tables fit together, and the shapes that they make.
#pragma once

#include "dp/table.h"

namespace cyclepack {

// Two groups whose shapes fit, the shape that they make, and the value of the cycles closed.
struct Match {
    int32_t size, shape, outer, inner;
    Value gain;
};

template <class Rules>
class Matches {
    using Shape = typename Rules::Shape;

public:
    // Simpler shapes come first, since their states can beat those of the others.
    std::vector<Match> all;
    std::vector<Shape> shapes;

    void find(const Table<Rules>& outer, const Table<Rules>& inner, typename Rules::Seam& seam,
              Meter& meter) {
        all.clear(), shapes.clear(), keyed_.clear();
        cells_.assign(16, -1);
        for (size_t j = 0; j < inner.groups.size(); ++j)
            keyed_.emplace_back(seam.key(inner.groups[j].shape), int32_t(j));
        std::ranges::sort(keyed_);
        Shape glued;
        for (size_t i = 0; i < outer.groups.size(); ++i) {
            const auto& a = outer.groups[i];
            uint64_t key = seam.key(a.shape);
            auto other = std::ranges::lower_bound(keyed_, std::pair(key, int32_t(0)));
            for (; other != keyed_.end() && other->first == key; ++other) {
                const auto& b = inner.groups[other->second];
                ++meter.work;
                if (seam.clashes(a.common, a.shape, b.shape) & b.common) continue;
                meter.work += 8;
                Value gain = 0;
                if (!seam.glue(a.shape, b.shape, glued, gain)) continue;
                all.push_back({glued.size(), intern(glued), int32_t(i), other->second, gain});
            }
            if (meter.due()) meter.settle(bytes());
        }
        std::ranges::sort(all, {}, [](const Match& m) {
            return std::pair(int64_t(m.size) << 32 | m.shape, int64_t(m.outer) << 32 | m.inner);
        });
    }

    // Its place in `shapes`, or -1.
    int32_t number(const Shape& shape) const { return cells_[cell_of(shape)]; }

    // With room for the next doubling.
    int64_t bytes() const {
        return int64_t(2 * (all.size() * sizeof(Match) + shapes.size() * sizeof(Shape)));
    }

private:
    size_t cell_of(const Shape& shape) const {
        size_t last = cells_.size() - 1, i = shape.hash() >> 32 & last;
        while (cells_[i] >= 0 && !(shapes[cells_[i]] == shape)) i = (i + 1) & last;
        return i;
    }

    int32_t intern(const Shape& shape) {
        int32_t& cell = cells_[cell_of(shape)];
        if (cell >= 0) return cell;
        cell = int32_t(shapes.size());
        shapes.push_back(shape);
        if (shapes.size() * 2 > cells_.size()) {
            cells_.assign(cells_.size() * 4, -1);
            for (size_t i = 0; i < shapes.size(); ++i) cells_[cell_of(shapes[i])] = int32_t(i);
        }
        return int32_t(shapes.size()) - 1;
    }

    std::vector<std::pair<uint64_t, int32_t>> keyed_;
    std::vector<int32_t> cells_;
};

}  // namespace cyclepack
