// Local search for cycles with chords, and for covering. A move packs a few neighbouring cycles
// anew.
//
// Most moves only trade one free vertex for another, and a further cycle needs many of them in one
// place. So free vertices drift towards sinks, which change now and then, and away from where they
// have long been lying.
#include <cmath>

#include "search/board.h"
#include "search/patch.h"

#ifndef T
#define T(i, value) (value)
#endif

namespace cyclepack {
namespace {

class RingSearch {
    using Cycle = Board::Cycle;

public:
    explicit RingSearch(const Zone& zone)
        : zone_(zone),
          graph_(zone.graph),
          items_(zone.items),
          board_(zone),
          random_(board_.random),
          patch_(items_, items_.covering ? 0 : 1),
          places_(graph_.size(), -1),
          heights_(graph_.size()),
          stays_(graph_.size()),
          failures_(graph_.size()) {}

    Packing run() {
        board_.fill(zone_.budget);
        value_ = worth(board_.packing(), zone_.weights);
        if (items_.covering) {
            for (int64_t weight : zone_.weights) unit_ += double(weight) / graph_.size();
            for (Vertex v = 0; v < graph_.size() && (v % 64 < 63 || !zone_.budget.expired()); ++v)
                if (board_.is_free(v)) insert(v);
        }
        board_.work = 0;
        for (double next_poll = 0, next_sinks = 0; work() < zone_.work && value_ < zone_.enough;) {
            if (work() >= next_poll && zone_.budget.expired()) break;
            if (work() >= next_poll) next_poll = work() + 1e5;
            const auto& free = board_.free_vertices();
            if (work() >= next_sinks)
                choose_sinks(), next_sinks = work() + T(0, 100) * double(graph_.targets.size());
            board_.work += 2;
            if (free.empty() || random_.unit() < T(1, 0.1)) {
                move(Vertex(random_.below(graph_.size())), 0);
                continue;
            }
            const Vertex v = free[random_.below(free.size())];
            if (random_.below(1 + size_t(failures_[v] * T(2, 0.25))) == 0) roam(v);
        }
        return board_.packing();
    }

private:
    double work() const { return board_.work + double(patch_.work); }

    // A vertex's height is its distance from the nearest sink.
    void choose_sinks() {
        const double most = 1 + double(board_.free_vertices().size()) / items_.least;
        std::ranges::fill(heights_, -1);
        members_.clear();
        auto reach = [&](Vertex v, int32_t height) {
            if (heights_[v] < 0) heights_[v] = height, members_.push_back(v);
        };
        for (double sinks = std::pow(most, random_.unit()); sinks >= 1; --sinks)
            reach(random_neighbour(Vertex(random_.below(graph_.size()))), 0);
        for (size_t i = 0; i < members_.size(); ++i)
            for (Vertex u : graph_[members_[i]]) reach(u, heights_[members_[i]] + 1);
        for (float& stay : stays_) stay *= float(T(3, 0.9));
        board_.work += double(graph_.targets.size()) / 2;
    }

    // A series of moves, each from a vertex that the last left free. The first may lose a little,
    // and all are undone if the others do not make up for that.
    void roam(Vertex v) {
        const int64_t before = value_;
        journal_ = {};
        placings_.clear();
        if (items_.covering && insert(v)) return;
        const double loss =
            random_.unit() < T(4, 0.1) ? (items_.covering ? T(12, 2.5) * unit_ : 1) : 0;
        if (!move(v, loss)) return;
        for (int step = 0, failed = 0; step < T(5, 30) && value_ <= before && !left_.empty();
             ++step) {
            if (move(left_[random_.below(left_.size())], 0)) failed = 0;
            else if (++failed > (value_ < before ? T(6, 8) : 1)) break;
        }
        if (value_ >= before) return;
        for (size_t i = journal_.size(); i-- > 0;)
            if (placings_[i]) board_.lift(journal_[i][0], cycle_);
            else board_.place(journal_[i]);
        value_ = before;
    }

    // Packs the surroundings of v anew, so that v is on a cycle and at most `loss` is lost.
    bool move(Vertex v, double loss) {
        if (board_.is_free(v)) ++failures_[v], stays_[v] += float(T(7, 0.02));
        else if (board_.owner(v) < 0) return false;
        if (!gather(v)) return false;
        const double earned = describe();
        const double heat = -T(8, 0.2) * std::log(random_.unit() + 1e-9) * pull();
        const bool found = patch_.pack(int(members_.size()), earned - loss - heat,
                                       items_.covering ? unit_ / 64 : 0.5, int(T(9, 300)));
        const int64_t before = value_;
        if (!found) return false;
        int64_t change = -int64_t(owners_.size()) * !items_.covering;
        for (Vertex u : members_)
            if (items_.covering && !board_.is_free(u)) change -= zone_.weights[u];
        patch_.for_each_cycle([&](auto places) {
            change += !items_.covering;
            if (items_.covering)
                for (int place : places) change += zone_.weights[members_[place]];
        });
        if (double(-change) > loss) return false;  // Floats only steer.
        value_ = before + change;
        for (Vertex owner : owners_) board_.lift(owner, cycle_), record(false);
        patch_.for_each_cycle([&](auto places) {
            cycle_.clear();
            for (int place : places)
                cycle_.push_back(members_[place]), failures_[members_[place]] = 0;
            board_.place(cycle_), record(true);
        });
        left_.clear();
        for (Vertex u : members_)
            if (board_.is_free(u) && (!failures_[u] || loss > 0)) left_.push_back(u);
        return true;
    }

    // Chooses the patch: v, a few cycles near it, and free vertices near those.
    bool gather(Vertex v) {
        for (Vertex u : placed_) places_[u] = -1;
        members_.clear(), owners_.clear();
        auto add = [&](Vertex u) { places_[u] = 0, members_.push_back(u); };
        auto add_with_cycle = [&](Vertex u) {
            if (places_[u] >= 0 || members_.size() == Patch::capacity) return;
            if (board_.is_free(u)) return add(u);
            if (board_.owner(u) < 0) return;
            size_t size = members_.size() + 1;
            for (Vertex w = board_.next(u); w != u; w = board_.next(w))
                if (++size > Patch::capacity) return;
            owners_.push_back(u);
            for (; places_[u] < 0; u = board_.next(u)) add(u);
        };
        add_with_cycle(v);
        size_t cycles = 1;
        while (cycles < 6 && random_.unit() < T(10, 0.6)) ++cycles;
        for (size_t tries = 0; tries < 6 * cycles && owners_.size() < cycles && !members_.empty();
             ++tries)
            add_with_cycle(
                random_neighbour(random_.below(2) ? v : members_[random_.below(members_.size())]));
        const size_t most =
            std::min<size_t>(members_.size() + 2 * size_t(items_.least) + 4, Patch::capacity);
        for (size_t i = 0; i < members_.size(); ++i)
            if (board_.free_degree(members_[i]))
                for (Vertex u : some_neighbours(members_[i]))
                    if (members_.size() < most && places_[u] < 0 && board_.is_free(u)) add(u);
        placed_ = members_;
        board_.work += 20;
        return members_.size() >= size_t(items_.least);
    }

    // Hands the patch its graph, with the vertices that most need a cycle first. Returns what its
    // present cycles earn.
    double describe() {
        ranking_.clear();
        double lowest = HUGE_VAL, highest = -HUGE_VAL;
        for (Vertex u : members_) {
            const double need = T(11, 1) * heights_[u] + stays_[u] + T(13, 8.0) / graph_.degree(u);
            lowest = std::min(lowest, need), highest = std::max(highest, need);
            ranking_.push_back({need, need + T(14, 2) * random_.unit(), u});
            if (items_.covering)
                ranking_.back().urgency += T(15, 4) * double(zone_.weights[u]) / unit_;
        }
        std::sort(ranking_.begin() + 1, ranking_.end(), [](const Member& a, const Member& b) {
            return std::pair(a.urgency, a.vertex) > std::pair(b.urgency, b.vertex);
        });
        for (size_t i = 0; i < ranking_.size(); ++i)
            places_[members_[i] = ranking_[i].vertex] = int8_t(i);
        // Where cycles are counted, a vertex more than they need is as good as lost.
        const bool wasteful = !items_.covering && items_.most > items_.least;
        double earned = items_.covering ? 0 : double(owners_.size());
        for (size_t i = 0; i < members_.size(); ++i) {
            const Vertex u = members_[i];
            patch_.gains[i] =
                pull() * (ranking_[i].need - (wasteful ? highest + T(16, 0) : lowest));
            if (items_.covering) patch_.gains[i] += double(zone_.weights[u]);
            if (!board_.is_free(u)) earned += patch_.gains[i];
            patch_.neighbours[i] = 0;
        }
        for (size_t i = 0; i < members_.size(); ++i)
            for (Vertex u : some_neighbours(members_[i]))
                if (places_[u] >= 0)
                    patch_.neighbours[i] |= bit(places_[u]),
                        patch_.neighbours[places_[u]] |= bit(int(i));
        board_.work += 4 * double(members_.size());
        return earned;
    }

    // Puts v between two vertices of a cycle, which may be too long for a patch.
    bool insert(Vertex v) {
        for (Vertex a : some_neighbours(v)) {
            if (board_.owner(a) < 0 || !graph_.adjacent(v, board_.next(a))) continue;
            const int longest = std::min(items_.most, 2 * items_.least + 100);
            int size = 1;
            for (Vertex w = board_.next(a); w != a && size < longest; w = board_.next(w)) ++size;
            board_.work += size;
            if (size == longest) continue;
            board_.lift(board_.next(a), cycle_);
            cycle_.push_back(v);
            board_.place(cycle_);
            value_ += zone_.weights[v];
            return true;
        }
        return false;
    }

    // What a step of height is worth: too little to make up for a real loss.
    double pull() const { return items_.covering ? unit_ / 4096 : 1.0 / 4096; }
    void record(bool placing) { journal_.add(cycle_), placings_.push_back(placing); }
    Vertex random_neighbour(Vertex v) {
        return graph_.degree(v) ? graph_[v][random_.below(graph_.degree(v))] : v;
    }
    // Not all of a hub's.
    std::span<const Vertex> some_neighbours(Vertex v) {
        constexpr size_t most = 256;
        auto row = graph_[v];
        if (row.size() > most) row = row.subspan(random_.below(row.size() - most + 1), most);
        board_.work += double(row.size()) / 4;
        return row;
    }

    struct Member {
        double need, urgency;
        Vertex vertex;
    };

    const Zone& zone_;
    const Graph& graph_;
    const Items items_;
    Board board_;
    Random& random_;
    Patch patch_;
    int64_t value_ = 0;
    double unit_ = 1e-9;          // The mean weight.
    std::vector<int8_t> places_;  // In the patch.
    std::vector<int32_t> heights_;
    std::vector<float> stays_;
    std::vector<uint32_t> failures_;  // Since the vertex was last on a cycle.
    std::vector<Vertex> members_, placed_, owners_, left_;
    std::vector<Member> ranking_;
    Cycle cycle_;
    Packing journal_;  // The cycles that the present series has lifted or placed.
    std::vector<bool> placings_;
};

}  // namespace

Packing search_rings(const Zone& zone) { return RingSearch(zone).run(); }

}  // namespace cyclepack
