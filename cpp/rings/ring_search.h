// Finds every ring that gains more than a floor under given prices, or a cheaper ring on the same
// vertices. A path is followed only while the best walk from its end could still pass the floor.
#pragma once

#include <functional>

#include "bounds/sets.h"
#include "engine/budget.h"
#include "rings/layout.h"

namespace cyclepack::rings {

struct Prices {
    Sets sets;
    std::vector<Amount> of_rows;  // Of the vertices, and then of the sets. None is negative.
};

class RingSearch {
public:
    enum class End { complete, impatient, too_long };
    using Found = std::function<void(Ring, Amount gain)>;

    RingSearch(const Layout&, const Aim&, const Prices&, const Budget&);

    // Without gateways, the rings whose least vertex is the root; else those whose least gateway
    // is. The work on the table of walks, and that on the paths, each have a limit.
    End from(Vertex root, int64_t table_patience, int64_t patience, const Found&);
    // Adds to the price of each of these sites. It may be called from `Found`.
    void raise(std::span<const Vertex> vertices, Amount rise);

    // These are about the root of the last search, which must not have been too long.
    // The greatest gain of a walk, were sets free. Walks may repeat sites, but never turn back.
    Amount best_walk(std::vector<Vertex>* walk, Vertex first = -1);
    std::span<const Vertex> ball() const { return ball_; }

    Amount floor = 0;           // It may only rise during a search.
    std::vector<uint8_t> open;  // The vertices that rings may use.
    std::vector<Amount> gains;  // Of vertices, less their prices.
    int64_t work = 0;

private:
    // The best way on to an end, and the best with another first step.
    struct Onward {
        Amount best = hopeless, second = hopeless;
        Vertex next = -1, other = -1;
        Amount avoiding(Vertex v) const { return next == v ? second : best; }
        void offer(Amount gain, Vertex step);
    };
    struct Frame {
        Amount gain, load, length;
        int64_t arc;  // By which the vertex was reached.
        int steps;
        size_t changes, choices;  // What to go back to.
    };
    struct Choice {
        Amount hope;
        int64_t arc;
    };

    template <class Weight>
    void narrow(Amount limit, Weight weight);
    void gather();
    bool tabulate(int64_t patience);
    const Onward& onward(int steps_left, Vertex v) const {
        return table_[size_t(std::min(steps_left, levels_ - 1)) * ball_.size() + place_[v]];
    }
    bool is_end(Vertex v) const {
        return v == root_ ? layout_.returns
                          : layout_.crosses && v > root_ && layout_.is_gateway(v) && open[v];
    }
    Amount cost(int64_t arc) const { return costed_ ? layout_.costs[arc] : 0; }
    Amount hope(int64_t arc) const;
    Amount take(Vertex v);
    void enter(Vertex v, Frame frame, const Found&);
    void close(int64_t arc, const Found&);
    void leave();
    bool has_shortcut(int64_t arc);

    const Layout& layout_;
    const Prices& prices_;
    const Budget& budget_;
    const Amount ring_gain_;
    const bool costed_;
    bool by_hops_;  // Each site takes one step.
    bool falling_;  // No vertex gains anything.
    const Packing sets_of_rows_;
    Tally tally_;

    Vertex root_ = 0;
    std::vector<Vertex> ball_;
    std::vector<int32_t> place_, depths_;
    // A vertex passes the filters of this root if its mark is `mark_`.
    std::vector<int64_t> marks_;
    int64_t mark_ = 0, filters_ = 0;
    std::vector<Amount> distances_;
    std::vector<Onward> table_;
    int levels_ = 0;
    bool stale_ = false;

    std::vector<Vertex> path_, rows_;
    std::vector<uint8_t> on_path_;
    std::vector<Frame> frames_;
    std::vector<Choice> choices_;
};

}  // namespace cyclepack::rings
