// Local search for cycles with chords, and for covering. A move packs a patch anew: a few
// neighbouring cycles, and the free vertices near them.
//
// Most moves only trade one free vertex for another, and a further cycle needs many of them in one
// place. So free vertices drift towards sinks, which change now and then, and away from thin places
// and from where they have long been lying. A vertex's need says how unfit it is to be the free
// one.

#include "engine/portable.h"
#include "heuristics/board.h"
#include "heuristics/patch.h"

namespace cyclepack {
namespace {

class RingSearch {
public:
    explicit RingSearch(const Zone& zone)
        : zone_(zone),
          graph_(zone.graph),
          items_(zone.items),
          board_(zone),
          random_(board_.random),
          patch_(items_),
          spots_(graph_.size()) {}

    Packing run() {
        if (!graph_.size()) return {};
        board_.fill(zone_.budget);
        value_ = worth(board_.packing(), zone_.weights);
        if (items_.covering) {
            for (int64_t weight : zone_.weights) unit_ += double(weight) / graph_.size();
            for (Vertex v = 0; v < graph_.size() && (v % 64 < 63 || !zone_.budget.expired()); ++v)
                if (board_.is_free(v)) insert(v);
        }
        board_.work = 0;
        const auto& free = board_.free_vertices();
        for (double next_poll = 0, next_sinks = 0; work() < zone_.work && value_ < zone_.enough;) {
            if (work() >= next_poll && zone_.budget.expired()) break;
            if (work() >= next_poll) next_poll = work() + 1e5;
            if (work() >= next_sinks)
                choose_sinks(), next_sinks = work() + 100 * double(graph_.targets.size());
            board_.work += 2;
            journal_.clear();
            if (free.empty() || random_.below(10) == 0) {
                move(Vertex(random_.below(graph_.size())), 0);
                continue;
            }
            const Vertex v = free[random_.below(free.size())];
            if (random_.below(1 + spots_[v].failures / 4) == 0) roam(v);
        }
        return board_.packing();
    }

private:
    double work() const { return board_.work + double(patch_.work); }

    void choose_sinks() {
        for (Spot& spot : spots_) spot.height = -1, spot.stay *= 0.9f;
        std::vector<Vertex> reached;
        auto reach = [&](Vertex v, int32_t height) {
            if (spots_[v].height < 0) spots_[v].height = height, reached.push_back(v);
        };
        const double most = 1 + double(board_.free_vertices().size()) / items_.least;
        for (double sinks = portable::pow(most, random_.unit()); sinks >= 1; --sinks)
            reach(board_.random_neighbour(Vertex(random_.below(graph_.size()))), 0);
        for (size_t i = 0; i < reached.size(); ++i)
            for (Vertex u : graph_[reached[i]]) reach(u, spots_[reached[i]].height + 1);
        board_.work += double(graph_.targets.size()) / 2;
    }

    // A series of moves, each from a vertex that the last left free. The first may lose a little,
    // and all are undone if the others do not make up for that.
    void roam(Vertex v) {
        if (items_.covering && insert(v)) return;
        const int64_t before = value_;
        const double loss = items_.covering ? 4 * unit_ * random_.below(2) : !random_.below(16);
        if (!move(v, loss)) return;
        for (int step = 0, failed = 0; step < 40 && value_ <= before && !left_.empty(); ++step) {
            if (move(left_[random_.below(left_.size())], 0)) failed = 0;
            else if (++failed > (value_ < before ? 8 : 1)) break;
        }
        if (value_ >= before) return;
        for (size_t i = journal_.placed.size(); i-- > 0;)
            if (journal_.placed[i]) board_.lift(journal_.cycles[i][0], cycle_);
            else board_.place(journal_.cycles[i]);
        value_ = before;
    }

    // Packs a patch round v anew, so that v is on a cycle and at most `loss` is lost.
    bool move(Vertex v, double loss) {
        if (board_.is_free(v)) ++spots_[v].failures, spots_[v].stay += 0.02f;
        if (!gather(v)) return false;
        const double floor =
            describe() - loss + 0.2 * portable::log(random_.unit() + 1e-9) * pull();
        if (!patch_.pack(int(members_.size()), floor, items_.covering ? unit_ / 64 : 0.5))
            return false;
        // Floats have only steered. What counts is exact.
        int64_t gain = items_.covering ? 0 : patch_.cycle_count() - int64_t(owners_.size());
        for (size_t i = 0; i < members_.size() && items_.covering; ++i)
            gain += zone_.weights[members_[i].vertex] *
                    (patch_.uses(int(i)) - !board_.is_free(members_[i].vertex));
        if (double(-gain) > loss) return false;

        value_ += gain;
        for (Vertex owner : owners_) board_.lift(owner, cycle_), journal_.add(cycle_, false);
        patch_.for_each_cycle([&](auto places) {
            cycle_.clear();
            for (int place : places) cycle_.push_back(members_[place].vertex);
            for (Vertex u : cycle_) spots_[u].failures = 0;
            board_.place(cycle_), journal_.add(cycle_, true);
        });
        left_.clear();
        for (auto [u, need, urgency] : members_)
            if (board_.is_free(u) && (!spots_[u].failures || loss > 0)) left_.push_back(u);
        return true;
    }

    // Chooses the patch, with v first.
    bool gather(Vertex v) {
        for (const Member& member : members_) spots_[member.vertex].place = -1;
        members_.clear(), owners_.clear();
        board_.work += 20;
        auto add = [&](Vertex u) { spots_[u].place = 0, members_.push_back({u}); };
        auto add_with_cycle = [&](Vertex u) {
            const int room = Patch::capacity - int(members_.size());
            if (spots_[u].place >= 0 || !room) return;
            if (board_.is_free(u)) return add(u);
            if (board_.owner(u) < 0 || board_.length(u, room + 1) > room) return;
            for (owners_.push_back(u); spots_[u].place < 0; u = board_.next(u)) add(u);
        };
        add_with_cycle(v);
        if (members_.empty()) return false;
        size_t cycles = 1;
        while (cycles < 6 && random_.below(3)) ++cycles;
        for (size_t tries = 0; tries < 6 * cycles && owners_.size() < cycles; ++tries) {
            const size_t from = random_.below(2) ? 0 : random_.below(members_.size());
            add_with_cycle(board_.random_neighbour(members_[from].vertex));
        }
        const size_t most = members_.size() + 2 * size_t(items_.least) + 4;
        for (size_t i = 0; i < members_.size(); ++i)
            if (board_.free_degree(members_[i].vertex))
                for (Vertex u : board_.some_neighbours(members_[i].vertex))
                    if (members_.size() < most && board_.is_free(u)) add_with_cycle(u);
        return members_.size() >= size_t(items_.least);
    }

    // Hands the patch its graph, the most urgent vertices first. Returns what its cycles earn now.
    double describe() {
        auto weight = [&](Vertex u) { return items_.covering ? double(zone_.weights[u]) : 0; };
        for (auto& [u, need, urgency] : members_) {
            need = spots_[u].height + double(spots_[u].stay) + 8.0 / graph_.degree(u);
            urgency = need + 2 * random_.unit() + 4 * weight(u) / unit_;
        }
        std::ranges::sort(members_.begin() + 1, members_.end(), std::greater(),
                          [](const Member& one) { return std::pair(one.urgency, one.vertex); });
        // Where cycles are counted, a vertex more than they need is as good as lost.
        const auto [least, most] = std::ranges::minmax(members_, {}, &Member::need);
        const double level = (!items_.covering && items_.most > items_.least ? most : least).need;
        double earned = items_.covering ? 0 : double(owners_.size());
        for (int i = 0; auto [u, need, urgency] : members_) {
            patch_.gains[i] = weight(u) + pull() * (need - level);
            if (!board_.is_free(u)) earned += patch_.gains[i];
            patch_.neighbours[i] = 0, spots_[u].place = i++;
        }
        for (int i = 0; i < int(members_.size()); ++i)
            for (Vertex u : board_.some_neighbours(members_[i].vertex))
                if (const int j = spots_[u].place; j >= 0)
                    patch_.neighbours[i] |= bit(j), patch_.neighbours[j] |= bit(i);
        board_.work += 4 * double(members_.size());
        return earned;
    }

    // Puts v between two vertices of a cycle, which may be too long for a patch.
    bool insert(Vertex v) {
        const int longest = std::min(items_.most, 2 * items_.least + 100);
        for (Vertex a : board_.some_neighbours(v)) {
            if (board_.owner(a) < 0 || !graph_.adjacent(v, board_.next(a))) continue;
            if (board_.length(a, longest) == longest) continue;
            board_.lift(board_.next(a), cycle_);
            cycle_.push_back(v);
            board_.place(cycle_);
            value_ += zone_.weights[v];
            return true;
        }
        return false;
    }

    // What a unit of need is worth: too little to make up for a real loss.
    double pull() const { return (items_.covering ? unit_ : 1) / 4096; }

    struct Spot {
        int32_t place = -1;  // In the patch.
        int32_t height = 0;  // The steps to the nearest sink.
        float stay = 0;
        uint32_t failures = 0;  // Since it was last on a cycle.
    };
    struct Member {
        Vertex vertex;
        double need = 0, urgency = 0;
    };
    // The cycles that the present series has lifted or placed.
    struct Journal {
        Packing cycles;
        std::vector<bool> placed;
        void add(const Board::Cycle& cycle, bool is_placed) {
            cycles.add(cycle), placed.push_back(is_placed);
        }
        void clear() { cycles.offsets.resize(1), cycles.vertices.clear(), placed.clear(); }
    };

    const Zone& zone_;
    const Graph& graph_;
    const Items items_;
    Board board_;
    Random& random_;
    Patch patch_;
    int64_t value_ = 0;
    double unit_ = 1e-9;  // The mean weight.
    std::vector<Spot> spots_;
    std::vector<Member> members_;
    std::vector<Vertex> owners_;  // A vertex of each of the patch's cycles.
    std::vector<Vertex> left_;
    Board::Cycle cycle_;
    Journal journal_;
};

}  // namespace

Packing search_rings(const Zone& zone) { return RingSearch(zone).run(); }

}  // namespace cyclepack
