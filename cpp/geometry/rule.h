// Which sites are joined: a filter in doubles that is never wrong, and the exact test behind it.
#pragma once

#include <cmath>
#include <numbers>
#include <optional>

#include "geometry/decimals.h"

namespace cyclepack::geometry {

enum class Space { disks, squares, sphere };

// Two sites are joined when their distance is at most the sum of their reaches.
// On the sphere a site is a unit vector, and its reach is an angle.
struct Site {
    static constexpr int reach = 3;
    std::array<double, 4> at;  // x, y, z and the reach
    int32_t position;
    int32_t rank;  // orders sites that coincide
};

struct Box {
    std::array<double, 4> low, high;

    explicit Box(const Site& site) : low(site.at), high(site.at) {}

    explicit Box(std::span<const Site> sites) : Box(sites.front()) {
        for (const Site& site : sites)
            for (int i = 0; i < 4; ++i) {
                low[i] = std::min(low[i], site.at[i]);
                high[i] = std::max(high[i], site.at[i]);
            }
    }

    double extent(int axis) const { return high[axis] - low[axis]; }

    double widest() const { return std::max({extent(0), extent(1), extent(2), extent(3)}); }

    // The decimals of a site lie this near to its doubles. The last term keeps squares from
    // underflowing where sizes are 0.
    double error() const {
        const double sum =
            std::max(-low[0], high[0]) + std::max(-low[1], high[1]) + std::max(-low[2], high[2]);
        return sum * 1e-15 + 1e-150;
    }
};

// Squared distances up to `inner` are surely edges; those above `outer` are not even near misses.
struct Band {
    double inner, outer;

    // The factors cover the rounding of the reaches and of the few operations on them.
    static Band around(double least, double most, double error) {
        const double inner = least * (1 - 1e-14) - error, outer = most * (1 + 1.001e-9) + error;
        return {inner * std::abs(inner), outer * outer};
    }
};

// Of the pairs between two boxes.
enum class Joined { none, unsure, all };

// Each thread needs a copy of its own.
class Rule {
public:
    // Only the sphere has no decimals: its distances are irrational, and are taken in doubles.
    Rule(Space space, std::optional<Decimals> decimals)
        : space_(space), decimals_(std::move(decimals)) {}

    bool square() const { return space_ == Space::squares; }

    bool planar() const { return space_ != Space::sphere; }

    template <bool is_square>
    static double squared(double dx, double dy, double dz) {
        return is_square ? std::max(dx * dx, dy * dy) : dx * dx + dy * dy + dz * dz;
    }

    double squared(double dx, double dy, double dz) const {
        return square() ? squared<true>(dx, dy, dz) : squared<false>(dx, dy, dz);
    }

    double squared_distance(const Site& p, const Site& q) const {
        return squared(p.at[0] - q.at[0], p.at[1] - q.at[1], p.at[2] - q.at[2]);
    }

    double squared_gap(const Box& a, const Box& b) const {
        auto gap = [&](int i) {
            return std::max({a.low[i] - b.high[i], b.low[i] - a.high[i], 0.});
        };
        return squared(gap(0), gap(1), gap(2));
    }

    Band band(const Box& a, const Box& b) const {
        return Band::around(span(a.low[Site::reach] + b.low[Site::reach]),
                            span(a.high[Site::reach] + b.high[Site::reach]), a.error() + b.error());
    }

    Joined filter(const Box& a, const Box& b, Band band) const {
        if (squared_gap(a, b) > band.outer) return Joined::none;
        auto far = [&](int i) { return std::max(a.high[i] - b.low[i], b.high[i] - a.low[i]); };
        return squared(far(0), far(1), far(2)) <= band.inner ? Joined::all : Joined::unsure;
    }

    Joined filter(const Box& a, const Box& b) const { return filter(a, b, band(a, b)); }

    Verdict judge(const Site& p, const Site& q) {
        const Band own = band(Box(p), Box(q));
        const double distance = squared_distance(p, q);
        if (distance <= own.inner) return Verdict::joined;
        if (distance > own.outer) return Verdict::apart;
        return decimals_ ? decimals_->judge(p.position, q.position) : judge_angle(p, q);
    }

    // For sites whose doubles are all equal: whether one of them can stand for the others.
    bool alike(std::span<const Site> sites) {
        if (!decimals_ || !decimals_->has_text()) return true;
        return std::ranges::all_of(sites.subspan(1), [&](const Site& site) {
            return decimals_->alike(sites.front().position, site.position);
        });
    }

private:
    // The straight distance that a sum of reaches allows: on the sphere, a chord.
    double span(double reach) const {
        if (planar()) return reach;
        if (reach < 0.01) return reach * (1 - reach * reach * (1. / 24 - reach * reach / 1920));
        return reach < std::numbers::pi ? 2 * std::sin(reach / 2) : 4;
    }

    // Unlike the chord alone, this is accurate also for points that are nearly opposite.
    Verdict judge_angle(const Site& p, const Site& q) const {
        const double across = squared(p.at[0] + q.at[0], p.at[1] + q.at[1], p.at[2] + q.at[2]);
        const double angle = 2 * std::atan2(std::sqrt(squared_distance(p, q)), std::sqrt(across));
        const double reach = p.at[Site::reach] + q.at[Site::reach];
        if (angle <= reach) return Verdict::joined;
        return angle < reach * (1 + 1e-9) ? Verdict::near_miss : Verdict::apart;
    }

    Space space_;
    std::optional<Decimals> decimals_;
};

}  // namespace cyclepack::geometry
