// Disjoint rings that can be rewritten, with their total length, and a way back.
#pragma once

#include <utility>

#include "geometry/links.h"

namespace cyclepack::plans {

using Ring = std::vector<Vertex>;

class Rings {
public:
    // What is known of a site. Its neighbours on the ring come by side: 0 is back, 1 is onward.
    struct Seat {
        int32_t ring = -1, place = 0;
        Vertex beside[2];
        double hop[2];

        double hops() const { return hop[0] + hop[1]; }
    };

    explicit Rings(const geometry::Links& links) : links_(links), seats_(links.size()) {}

    const Seat& operator[](Vertex v) const { return seats_[v]; }
    bool is_free(Vertex v) const { return seats_[v].ring < 0; }
    const Ring& of(Vertex v) const { return rings_[seats_[v].ring]; }
    double total() const { return total_; }

    // `count` sites of a ring, from v on to that side.
    Ring path(Vertex v, int side, size_t count) const {
        Ring sites(count);
        for (Vertex& site : sites) site = std::exchange(v, seats_[v].beside[side]);
        return sites;
    }

    // Takes the rings of `gone` away, and lays the new ones. Calls `changed` with each site that
    // has been freed, or has got another neighbour.
    template <class Changed>
    void rewrite(const std::vector<Vertex>& gone, std::vector<Ring> made, Changed changed) {
        Change change;
        for (const Vertex v : gone)
            if (!is_free(v)) change.lifted.push_back(lift(v));
        for (const Ring& ring : change.lifted)
            for (const Vertex v : ring) seats_[v].place = -1;
        for (Ring& ring : made) {
            change.laid.push_back(ring[0]);
            lay(std::move(ring), changed);
        }
        for (const Ring& ring : change.lifted)
            for (const Vertex v : ring)
                if (is_free(v)) seats_[v].place = 0, changed(v);
        if (recording_) journal_.push_back(std::move(change));
    }

    // From now on, changes can be undone.
    void mark() { recording_ = true, journal_.clear(); }

    void undo() {
        for (; !journal_.empty(); journal_.pop_back()) {
            for (const Vertex v : journal_.back().laid) lift(v);
            for (Ring& ring : journal_.back().lifted) lay(std::move(ring), [](Vertex) {});
        }
    }

    template <class Changed>
    void lay(Ring ring, Changed changed) {
        if (unused_.empty()) unused_.push_back(int32_t(rings_.size())), rings_.emplace_back();
        const int32_t number = unused_.back();
        unused_.pop_back();
        Vertex back = ring.back();
        double hop = links_.distance(back, ring[0]);
        for (size_t i = 0; i < ring.size(); ++i) {
            const Vertex v = ring[i], onward = ring[i + 1 < ring.size() ? i + 1 : 0];
            Seat& seat = seats_[v];
            if (seat.place >= 0 ||
                std::minmax(back, onward) != std::minmax(seat.beside[0], seat.beside[1]))
                changed(v);
            seat = {number, int32_t(i), {back, onward}, {hop, links_.distance(v, onward)}};
            total_ += hop = seat.hop[1];
            back = v;
        }
        rings_[number] = std::move(ring);
    }

private:
    struct Change {
        std::vector<Ring> lifted;
        std::vector<Vertex> laid;  // a site of each
    };

    Ring lift(Vertex member) {
        unused_.push_back(seats_[member].ring);
        Ring ring = std::move(rings_[unused_.back()]);
        for (const Vertex v : ring) seats_[v].ring = -1, total_ -= seats_[v].hop[1];
        return ring;
    }

    const geometry::Links& links_;
    std::vector<Seat> seats_;  // Within `rewrite`, a place of -1 says that `beside` is of before.
    std::vector<Ring> rings_;
    std::vector<int32_t> unused_;
    std::vector<Change> journal_;
    bool recording_ = false;
    double total_ = 0;
};

}  // namespace cyclepack::plans
