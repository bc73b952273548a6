// The moves that shorten rings. Each keeps the rings' worth, lengths and parity as the problem
// wants them, and uses only true edges.
#pragma once

#include <deque>

#include "model/items.h"
#include "plans/rings.h"

namespace cyclepack::plans {

class Moves {
public:
    // With no weights, the number of rings is kept. With them, the weight of the sites on rings.
    Moves(const geometry::Links& links, const Packing& near, const Items& items,
          std::vector<int64_t> weights, Rings& rings);

    // Puts a site in line for `step`.
    void wake(Vertex v);

    // Tries to shorten the rings at the next site in line. False if there is none.
    bool step();

    // Swaps two sites if that can be done, whatever it costs.
    void swap(Vertex v, Vertex u);

    int64_t work = 0;

private:
    // A site that leaves its seat, for that of its parent in the chain.
    struct Link {
        Vertex site;
        int32_t parent;
        double gain;  // once its own seat is empty
    };

    bool exchange(Vertex v);
    void shift(int32_t last, bool closed);
    bool relocate(Vertex v);
    bool reconnect(Vertex v);
    bool reroute(Vertex v);
    bool extend(Ring& path, double length, double most, int64_t worth, int& patience);

    // The two hops that v would have in the seat of u.
    double fit(Vertex v, Vertex u) {
        ++work;
        const double back = links_.length(v, rings_[u].beside[0]);
        return back == geometry::unjoined ? back : back + links_.length(v, rings_[u].beside[1]);
    }

    int64_t weight(Vertex v) const { return weights_.empty() ? 0 : weights_[v]; }
    int64_t weight(const Ring& sites) const;
    bool weightless(Vertex v, int side, size_t count) const;
    void rewrite(const std::vector<Vertex>& gone, std::vector<Ring> made);

    const geometry::Links& links_;
    const Packing& near_;
    const Items& items_;
    std::vector<int64_t> weights_;
    Rings& rings_;
    std::deque<Vertex> line_;
    std::vector<bool> in_line_;
    std::vector<Link> chain_;
    std::vector<std::pair<double, int32_t>> open_;
    std::vector<int64_t> met_;  // the exchange that last met each site
    int64_t exchanges_ = 0;
    Ring path_;
};

}  // namespace cyclepack::plans
