// Packs up to 64 vertices anew, by a short depth-first search on bit sets.
#pragma once

#include <array>

#include "dp/masks.h"
#include "model/items.h"

namespace cyclepack {

class Patch {
public:
    static constexpr int capacity = 64;

    // A cycle earns the gains of its vertices, and 1 if cycles are counted.
    explicit Patch(Items items) : items_(items), per_cycle_(!items.covering) {}

    // Looks for cycles that hold vertex 0 and earn more than `floor`, and then for ones that earn
    // a `stride` more than the last. It tries lower numbers first, and soon gives up.
    bool pack(int size, double floor, double stride) {
        constexpr int steps = 400;
        floor_ = floor, stride_ = stride, steps_ = steps, found_ = false;
        ++stamp_, placed_ = 0;
        fill(size == capacity ? ~uint64_t(0) : bit(size) - 1, 0);
        work += steps - steps_;
        return found_;
    }

    // The cycles that it found last.
    int cycle_count() const { return count_bits(best_ends_); }
    bool uses(int v) const { return std::count(best_.begin(), best_.begin() + best_placed_, v); }
    template <class Visit>
    void for_each_cycle(Visit visit) const {
        for (int first = 0, i = 0; i < best_placed_; ++i)
            if (best_ends_ & bit(i))
                visit(std::span(best_).subspan(first, i + 1 - first)), first = i + 1;
    }

    std::array<uint64_t, capacity> neighbours;
    std::array<double, capacity> gains;
    int64_t work = 0;

private:
    // A cycle under way.
    struct Ring {
        int first;  // Its root's place in the order.
        int longest;
        std::array<uint64_t, 4> within;  // So many steps from the root.
    };

    void fill(uint64_t rest, double earned) {
        if (placed_ && earned > floor_) {
            best_ = order_, best_ends_ = ends_, best_placed_ = placed_;
            found_ = true, floor_ = earned + stride_;
        }
        // Many orders of the same vertices lead here.
        auto& [mask, stamp] = seen_[hash(rest) >> 56];
        if (mask == rest && stamp == stamp_) return;
        mask = rest, stamp = stamp_;
        while (steps_ > 0) {
            int root = peel(rest);
            if (!placed_) root = 0;
            if (!(rest & bit(root)) || earned + hope(rest) <= floor_) return;
            Ring ring{
                placed_, std::min(items_.most, count_bits(rest)), {0, neighbours[root] & rest}};
            for (size_t far = 2; far < ring.within.size(); ++far) {
                ring.within[far] = ring.within[far - 1];
                for_each_slot(ring.within[far - 1] & ~ring.within[far - 2],
                              [&](int v) { ring.within[far] |= neighbours[v] & rest; });
            }
            // Where cycles are counted, the short ones go first.
            const int longest = ring.longest;
            if (!items_.covering && longest > items_.least) {
                ring.longest = items_.least;
                extend(ring, root, rest, earned);
                ring.longest = longest;
            }
            extend(ring, root, rest, earned);
            if (!placed_) return;
            rest ^= bit(root);
        }
    }

    void extend(const Ring& ring, int v, uint64_t rest, double earned) {
        --steps_;
        order_[placed_++] = uint8_t(v), rest ^= bit(v), earned += gains[v];
        const int length = placed_ - ring.first, room = ring.longest - length;
        if (length >= items_.least && (ring.within[1] & bit(v))) {
            ends_ |= bit(placed_ - 1);
            fill(rest, earned + per_cycle_);
            ends_ ^= bit(placed_ - 1);
            // Going on would only add vertices to a cycle that counts already.
            if (!items_.covering) rest = 0;
        }
        uint64_t onward = rest & ring.within[1] ? neighbours[v] & rest : 0;
        if (room < int(ring.within.size())) onward &= ring.within[room];
        for (; onward && steps_ > 0; onward &= onward - 1)
            extend(ring, std::countr_zero(onward), rest, earned);
        --placed_;
    }

    // Drops what has fewer than two neighbours. Returns a vertex that has the fewest.
    int peel(uint64_t& rest) {
        int thinnest = 0;
        for (uint64_t before = 0; before != rest;) {
            int fewest = capacity;
            for_each_slot(before = rest, [&](int v) {
                const int degree = count_bits(neighbours[v] & rest);
                if (degree < 2) rest ^= bit(v);
                else if (degree < fewest) fewest = degree, thinnest = v;
            });
            steps_ -= 1 + count_bits(before) / 4;
        }
        return thinnest;
    }

    // The most that these vertices could earn.
    double hope(uint64_t rest) const {
        const int size = count_bits(rest), cycles = size / items_.least;
        double sum = 0, least = gains[std::countr_zero(rest)];
        for_each_slot(rest, [&](int v) {
            const double gain = std::max(gains[v], 0.0);
            sum += gain, least = std::min(least, gain);
        });
        const int left_out = size - cycles * std::min(items_.most, capacity);
        return cycles ? cycles * per_cycle_ + sum - std::max(left_out, 0) * least : 0;
    }

    Items items_;
    double per_cycle_, floor_ = 0, stride_ = 0;
    int steps_ = 0, placed_ = 0, best_placed_ = 0;
    bool found_ = false;
    std::array<uint8_t, capacity> order_{}, best_{};  // The cycles' vertices.
    uint64_t ends_ = 0, best_ends_ = 0;               // The places where cycles end.
    std::array<std::pair<uint64_t, uint64_t>, 256> seen_{};
    uint64_t stamp_ = 0;
};

}  // namespace cyclepack
