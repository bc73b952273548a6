// Local search for cycles. Free vertices wander by exchanges, and are steered together by chains.
#include "heuristics/board.h"

namespace cyclepack {
namespace {

class CycleSearch {
    using Cycle = Board::Cycle;

public:
    explicit CycleSearch(const Zone& zone)
        : zone_(zone), graph_(zone.graph), board_(zone), triangles_(zone.items.accepts(3)) {}

    Packing run() {
        board_.fill(zone_.budget);
        if (zone_.work > 0) came_from_.resize(graph_.size()), chain_marks_.resize(graph_.size());
        board_.work = 0;
        double chain_work = 0, next_poll = 0;
        while (graph_.size() && board_.work < zone_.work && board_.count() < zone_.enough) {
            if (board_.work >= next_poll && zone_.budget.expired()) break;
            if (board_.work >= next_poll) next_poll = board_.work + 1e5;
            const auto& free = board_.free_vertices();
            board_.work += 4;
            Vertex v = free.empty() ? -1 : free[board_.random.below(free.size())];
            // With few vertices free, the slack is in the long cycles.
            if (v < 0 || board_.random.below(16) == 0) {
                Vertex any = Vertex(board_.random.below(graph_.size()));
                if (board_.owner(any) >= 0) shake(any);
            } else if (chain_work * 3 < board_.work) {
                double before = board_.work;
                steer(v);
                chain_work += board_.work - before;
            } else {
                wander(v);
            }
        }
        return board_.packing();
    }

private:
    bool place_cycle_at(Vertex v) {
        if (!board_.is_free(v)) return false;
        size_t reach = 24 + lifted_[0].size() + 2 * size_t(zone_.items.least);
        if (!(triangles_ && board_.find_triangle(v, found_)) &&
            !board_.find_cycle(v, reach, found_))
            return false;
        board_.place(found_);
        placed_.push_back(found_[0]);
        placed_length_ += found_.size();
        return true;
    }

    // A few exchanges in a row, following the free vertex, which keeps the memory accesses near.
    void wander(Vertex v) {
        for (int step = 0; step < 8; ++step) {
            Vertex a = board_.random_neighbour(v), b = -1;
            if (board_.owner(a) < 0) a = board_.random_neighbour(a);
            if (board_.owner(a) < 0) continue;
            if (board_.random.below(2))
                b = board_.random_neighbour(board_.random.below(2) ? v : board_.next(a));
            if (!exchange(v, a, b) || board_.is_free(v)) continue;
            auto freed =
                std::ranges::find_if(lifted_[0], [&](Vertex u) { return board_.is_free(u); });
            if (freed == lifted_[0].end()) return;
            v = *freed;
        }
    }

    void shake(Vertex v) { exchange(v, v, board_.random_neighbour(v)); }

    // Lifts the cycles through a and b, and packs their vertices anew, beginning at v. It is undone
    // if that gives fewer cycles, and half the time if it gives as many on more vertices.
    bool exchange(Vertex v, Vertex a, Vertex b) {
        const int64_t count = board_.count();
        board_.lift(a, lifted_[0]);
        lifted_[1].clear();
        if (b >= 0 && board_.owner(b) >= 0) board_.lift(b, lifted_[1]);
        placed_.clear(), placed_length_ = 0;
        if (place_cycle_at(v))
            for (const Cycle& cycle : lifted_)
                for (Vertex u : cycle) place_cycle_at(u);
        bool longer = placed_length_ > lifted_[0].size() + lifted_[1].size();
        if (board_.count() > count ||
            (board_.count() == count && (!longer || !board_.random.below(2))))
            return true;
        for (Vertex first : placed_) board_.lift(first, found_);
        for (const Cycle& cycle : lifted_)
            if (!cycle.empty()) board_.place(cycle);
        return false;
    }

    // An augmenting chain. A free vertex can take the place of any vertex whose two neighbours on
    // its cycle it is next to; that vertex is then free, and does the same. Search these chains
    // breadth first for the spot with the most free neighbours, and move there.
    void steer(Vertex start) {
        const size_t reach = 64 + 16 * size_t(graph_.size()) / board_.free_vertices().size();
        ++chain_mark_;
        spots_ = {start};
        Vertex best = start;
        int most = board_.free_degree(start);
        for (size_t i = 0; i < spots_.size() && i < reach; ++i) {
            Vertex x = spots_[i];
            board_.mark_neighbours(x);
            int company = board_.free_degree(x) - board_.marked(start);
            if (company >= 2 && triangles_ && closes_triangle(x, start)) {
                best = x;
                break;
            }
            if (company > most) most = company, best = x;
            const size_t first_new = spots_.size();
            for (Vertex a : graph_[x]) {
                if (board_.owner(a) < 0 || chain_marks_[board_.owner(a)] == chain_mark_) continue;
                Vertex displaced = board_.next(a);
                if (board_.marked(board_.next(displaced)))
                    came_from_[displaced] = x, spots_.push_back(displaced);
            }
            // No chain passes through a cycle twice.
            for (size_t j = first_new; j < spots_.size(); ++j)
                chain_marks_[board_.owner(spots_[j])] = chain_mark_;
            board_.work += 2 * graph_.degree(x);
        }
        spots_.clear();
        for (Vertex x = best; x != start; x = came_from_[x]) spots_.push_back(x);
        for (auto x = spots_.rbegin(); x != spots_.rend(); ++x) {
            board_.lift(*x, found_);
            found_[0] = came_from_[*x];
            board_.place(found_);
        }
        placed_.clear();
        place_cycle_at(best);
    }

    // The neighbours of x are marked.
    bool closes_triangle(Vertex x, Vertex without) const {
        for (Vertex a : graph_[x])
            if (a != without && board_.is_free(a) && board_.free_degree(a) &&
                graph_.degree(a) <= 16 * graph_.degree(x))
                for (Vertex b : graph_[a])
                    if (b != without && board_.is_free(b) && board_.marked(b)) return true;
        return false;
    }

    const Zone& zone_;
    const Graph& graph_;
    Board board_;
    const bool triangles_;
    Cycle found_, lifted_[2];
    std::vector<Vertex> placed_, spots_, came_from_;
    size_t placed_length_ = 0;
    std::vector<uint64_t> chain_marks_;
    uint64_t chain_mark_ = 0;
};

}  // namespace

Packing search_cycles(const Zone& zone) { return CycleSearch(zone).run(); }

}  // namespace cyclepack
