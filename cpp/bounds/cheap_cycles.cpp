// The vertices take turns as the root, and then leave the graph. So each cycle is met at the first
// of its vertices, and it is enough to raise that root by what its cheapest cycle falls short.
#include "bounds/cheap_cycles.h"

#include <utility>

#include "bounds/roots.h"
#include "engine/parallel.h"

namespace cyclepack {
namespace {

constexpr Price far = INT64_MAX / 4;

// The most that paying once more for a set can cost. Each time that it is listed in another set,
// that one too may be paid for once more.
std::vector<Price> stakes_of_sets(const Tariff& tariff, const Packing& sets_of_rows) {
    const size_t first = tariff.of.size() - tariff.sets.size();
    std::vector<Price> stakes(tariff.of.begin() + first, tariff.of.end());
    for (size_t set = stakes.size(); set-- > 0;)
        for (int32_t outer : sets_of_rows[first + set])
            stakes[set] = std::min(stakes[set] + stakes[outer], far);
    return stakes;
}

class Search {
public:
    Search(const Graph& graph, const Items& items, const Tariff& tariff,
           const Packing& sets_of_rows, std::span<const Price> stakes,
           std::span<const int32_t> turns)
        : graph_(graph),
          items_(items),
          tariff_(tariff),
          stakes_(stakes),
          turns_(turns),
          stepwise_(items.most <= most_steps),
          may_shorten_(tariff.limit > 0),
          places_(graph.size(), -1),
          tally_(tariff.sets, sets_of_rows) {}

    // A cost that no item through the root and later vertices is under, but for those that hold a
    // shorter item, and at most the limit.
    Price least_cost(Vertex root, int64_t patience, CheapCycles& found) {
        root_ = root, work_ = 0;
        firsts_.clear();
        for (Vertex v : graph_[root])
            if (later(v)) firsts_.push_back(v);
        if (firsts_.size() < 2) return tariff_.limit;
        Price least = tariff_.limit;
        if (stepwise_) measure_by_steps();
        else least = measure_by_price(patience);
        found.cut_short += least < tariff_.limit;
        for (Vertex v : firsts_)
            if (places_[v] >= 0) near_[places_[v]].closes = true;
        const int64_t share = std::max<int64_t>(patience / int64_t(firsts_.size() - 1), 200);
        const int64_t last_step = work_ + 4 * patience;
        for (Vertex first : std::span(firsts_).first(firsts_.size() - 1)) {
            if (places_[first] < 0) continue;
            // A cycle has two of these neighbours, and is met from the earlier.
            near_[places_[first]].closes = false;
            least = std::min(least, follow_paths(first, std::min(work_ + share, last_step), found));
        }
        for (const Near& near : near_) places_[near.vertex] = -1;
        found.work += work_;
        return least;
    }

private:
    // A vertex that a cheap cycle through the root might hold.
    struct Near {
        Vertex vertex;
        Price home;  // The least price of the vertices between it and the root, or their number.
        int32_t last_label = -1, on_path = 0;
        bool closes = false;
    };
    // A path from the root. `cost` holds what it has paid, and `open` what it has towards paying
    // more.
    struct Label {
        Vertex vertex;
        int32_t parent, length;
        Price cost;
        int32_t open_begin = 0, open_end = 0, rival = -1;
    };
    using Entry = std::pair<Price, int32_t>;

    bool later(Vertex v) const { return turns_[v] > turns_[root_]; }
    void add_near(Vertex v, Price home) {
        places_[v] = int32_t(near_.size()), near_.push_back({v, home});
    }
    void push(Price key, int32_t index) {
        queue_.emplace_back(key, index), std::ranges::push_heap(queue_, std::greater());
    }
    Entry pop() {
        std::ranges::pop_heap(queue_, std::greater());
        const Entry top = queue_.back();
        queue_.pop_back();
        return top;
    }

    // A cycle through v falls into v, the root, and two paths between them. It pays at least what
    // these four pay by themselves, since rounding down loses on each. So walks from the root are
    // followed for half the limit. Returns a cost that no cycle through a vertex that is not near
    // is under.
    Price measure_by_price(int64_t patience) {
        near_.clear(), open_.clear(), queue_.clear();
        labels_.assign(1, {root_, -1, 0, 0});
        const Price room = tariff_.limit - tariff_.of[root_];
        auto go_on = [&](int32_t index, Vertex v) {
            const Price so_far = labels_[index].cost;
            if (2 * so_far + tariff_.of[v] >= room) return;
            if (places_[v] < 0) add_near(v, so_far);
            if (2 * (so_far + tariff_.of[v]) >= room) return;
            if (const Price cost = so_far + price_of_step(v); 2 * cost < room) {
                push(cost, int32_t(labels_.size())), work_ += 4;
                labels_.push_back({v, index, 0, cost});
            }
        };
        for (Vertex v : firsts_) go_on(0, v);
        Price least = tariff_.limit;
        while (!queue_.empty()) {
            const auto [cost, index] = pop();
            if (work_ > patience) {
                least = tariff_.of[root_] + 2 * cost;
                break;
            }
            const Vertex v = labels_[index].vertex,
                         previous = labels_[labels_[index].parent].vertex;
            if (load(index); beaten(index)) {
                tally_.undo();
                continue;
            }
            work_ += graph_.degree(v);
            for (Vertex u : graph_[v])
                if (u != previous && later(u)) go_on(index, u);
            store(index);
        }
        for (Near& near : near_) near.last_label = -1;
        return least;
    }

    // For short items: by the length so far, the least that any walk pays on its way home.
    void measure_by_steps() {
        near_.clear();
        for (Vertex v : firsts_) add_near(v, 0);
        for (size_t i = 0; i < near_.size() && near_[i].home + 2 <= items_.most / 2; ++i)
            for (Vertex u : graph_[near_[i].vertex])
                if (later(u) && places_[u] < 0) add_near(u, near_[i].home + 1);
        ways_.assign(size_t(items_.most + 1) * near_.size(), far);
        for (int length = items_.most; length >= 2; --length) {
            Price* ways = &ways_[length * near_.size()];
            if (items_.accepts(length))
                for (size_t i = 0; i < firsts_.size(); ++i) ways[i] = std::min<Price>(ways[i], 0);
            // A path of this length is at most so far from the root.
            for (size_t i = 0; length > 2 && i < near_.size() && near_[i].home <= length - 2; ++i) {
                if (ways[i] == far) continue;
                const Price through = ways[i] + tariff_.of[near_[i].vertex];
                work_ += graph_.degree(near_[i].vertex) / 2;
                for (Vertex u : graph_[near_[i].vertex])
                    if (places_[u] >= 0) {
                        Price& way = (ways - near_.size())[places_[u]];
                        way = std::min(way, through);
                    }
            }
        }
    }

    Price way_home(Vertex v, int length) const {
        if (length > items_.most) return far;
        return stepwise_ ? ways_[length * near_.size() + places_[v]] : near_[places_[v]].home;
    }

    // Best first, so the key on top is a floor under every cycle that is not yet found.
    Price follow_paths(Vertex first, int64_t last_step, CheapCycles& found) {
        labels_.assign(1, {root_, -1, 1, 0}), open_.clear(), queue_.clear();
        labels_[0].cost = load(0), extend(0, first), store(0);
        Price least = tariff_.limit;
        int32_t cheapest = -1;
        while (!queue_.empty() && queue_[0].first < least) {
            const auto [key, signed_index] = pop();
            const int32_t index = std::abs(signed_index);
            const Label label = labels_[index];
            if (near_[places_[label.vertex]].closes && items_.accepts(label.length) &&
                label.cost < least)
                least = label.cost, cheapest = index;
            if (key < least && work_ > last_step) least = key, ++found.cut_short;
            if (key == least) break;
            load(index);
            if (items_.chordless() && beaten(index)) {
                tally_.undo();
                continue;
            }
            items_.chordless() ? extend_walk(index) : extend_path(index);
            store(index);
        }
        if (cheapest >= 0) list_cycle(cheapest, found.cycles);
        for (const Label& label : std::span(labels_).subspan(1))
            near_[places_[label.vertex]].last_label = -1;
        return least;
    }

    // Walks will do: one that returns by another edge holds a cycle, odd if it is, and no dearer.
    // A walk is dropped if an earlier one to the same vertex leads it by the stake of each set in
    // which that one is nearer to paying: any way home then costs the earlier one no more. This
    // also drops each walk with a chord, or for odd cycles with a chord that keeps its parity.
    bool beaten(int32_t index) {
        const Label label = labels_[index];
        int32_t& last = near_[places_[label.vertex]].last_label;
        for (int32_t other = last; other >= 0; other = labels_[other].rival) {
            const Label& rival = labels_[other];
            Price lead = label.cost - rival.cost;
            if (items_.odd && (label.length - rival.length) % 2) continue;
            int32_t i = rival.open_begin;
            for (; i < rival.open_end && lead >= 0; ++i)
                if (open_[i].held > tally_.held[open_[i].set]) lead -= stakes_[open_[i].set];
            work_ += 1 + (i - rival.open_begin) / 4;
            if (lead >= 0) return true;
        }
        labels_[index].rival = std::exchange(last, index);
        return false;
    }
    void extend_walk(int32_t index) {
        const Label label = labels_[index];
        const Vertex previous = labels_[label.parent].vertex;
        for (Vertex v : graph_[label.vertex])
            if (v != previous) extend(index, v);
    }

    // Where lengths count, paths stay simple. If a chord closes an item, then whatever holds the
    // path holds that item, whose own root is raised far enough.
    void extend_path(int32_t index) {
        const Label label = labels_[index];
        auto mark = [&](bool on) {
            for (int32_t i = index; i > 0; i = labels_[i].parent)
                near_[places_[labels_[i].vertex]].on_path = on ? labels_[i].length : 0;
        };
        auto position = [&](Vertex v) { return places_[v] < 0 ? 0 : near_[places_[v]].on_path; };
        mark(true), work_ += label.length;
        if (!may_shorten_ || std::ranges::none_of(graph_[label.vertex], [&](Vertex v) {
                return position(v) && items_.accepts(label.length - position(v) + 1);
            }))
            for (Vertex v : graph_[label.vertex])
                if (!position(v)) extend(index, v);
        mark(false);
    }

    // What the loaded path pays for going on to v.
    Price take(Vertex v) {
        const size_t changes = tally_.changes.size();
        rows_.clear(), tally_.take(v, rows_);
        work_ += 1 + int64_t(tally_.changes.size() - changes) / 3;
        Price paid = 0;
        for (int32_t row : rows_) paid += tariff_.of[row];
        return paid;
    }

    Price price_of_step(Vertex v) {
        const size_t changes = tally_.changes.size();
        const Price paid = take(v);
        tally_.undo(changes);
        return paid;
    }

    void extend(int32_t index, Vertex v) {
        if (places_[v] < 0) return;
        const int32_t length = labels_[index].length + 1;
        const Price home = way_home(v, length);
        if (labels_[index].cost + tariff_.of[v] + home >= tariff_.limit) return void(++work_);
        const Price cost = labels_[index].cost + price_of_step(v);
        if (cost + home >= tariff_.limit) return;
        // Of equal keys, a walk's shortcut must come before it. Paths do better depth first.
        const auto place = int32_t(labels_.size());
        push(cost + home, stepwise_ ? -place : place), work_ += 4;
        labels_.push_back({v, index, length, cost});
    }

    // Sets the tally to that of the path, from that of its parent.
    Price load(int32_t index) {
        const Label& label = labels_[index];
        for (int32_t i = index ? labels_[label.parent].open_begin : 0;
             index && i < labels_[label.parent].open_end; ++i)
            tally_.held[open_[i].set] = open_[i].held, tally_.changes.push_back({open_[i].set, 0});
        work_ += int64_t(tally_.changes.size()) / 3;
        return take(label.vertex);
    }
    void store(int32_t index) {
        labels_[index].open_begin = int32_t(open_.size());
        for (auto [set, before] : tally_.changes)
            if (int32_t held = std::exchange(tally_.held[set], 0)) open_.push_back({set, held});
        labels_[index].open_end = int32_t(open_.size());
        tally_.changes.clear();
    }

    // The first loop of the walk that is an item. Other loops are cut out.
    void list_cycle(int32_t index, Packing& cycles) {
        rows_.clear();
        for (; index >= 0; index = labels_[index].parent) {
            const auto again = std::ranges::find(rows_, labels_[index].vertex);
            if (items_.accepts(size_t(rows_.end() - again)))
                return cycles.add({again, rows_.end()});
            rows_.erase(again, rows_.end()), rows_.push_back(labels_[index].vertex);
        }
        if (items_.accepts(rows_.size())) cycles.add(rows_);
    }

    const Graph& graph_;
    const Items& items_;
    const Tariff& tariff_;
    std::span<const Price> stakes_;
    std::span<const int32_t> turns_;
    const bool stepwise_, may_shorten_;
    Vertex root_ = 0;
    int64_t work_ = 0;
    std::vector<int32_t> places_, rows_, firsts_;
    Tally tally_;
    std::vector<Near> near_;
    std::vector<Price> ways_;
    std::vector<Label> labels_;
    std::vector<Tally::Holding> open_;
    std::vector<Entry> queue_;
};

}  // namespace

CheapCycles cheap_cycles(const Graph& graph, const Items& items, const Tariff& tariff,
                         int64_t patience, int64_t spare, const Budget& budget) {
    CheapCycles all;
    if (!graph.size()) return all;
    all.order = order_of_roots(graph, tariff), all.rises.resize(graph.size());
    std::vector<int32_t> turns(graph.size());
    for (int32_t turn = 0; Vertex v : all.order) turns[v] = turn++;
    const Packing sets_of_rows = lists_of_rows(tariff.sets.members, tariff.of.size());
    const std::vector<Price> stakes = stakes_of_sets(tariff, sets_of_rows);
    const std::vector<bool> closes = may_close_cycle(graph, all.order, items.odd);
    std::vector<Vertex> roots;
    for (Vertex v = 0; v < graph.size(); ++v)
        if (closes[v]) roots.push_back(v);
    auto make_search = [&] { return Search(graph, items, tariff, sets_of_rows, stakes, turns); };
    for (size_t stride = 64;; stride = 1) {
        std::vector<CheapCycles> runs((roots.size() + stride - 1) / stride);
        parallel_for(runs.size(), make_search, [&](Search& search, size_t run) {
            CheapCycles& found = runs[run];
            int64_t polled = -(1 << 16);
            for (size_t i = run * stride; i < std::min((run + 1) * stride, roots.size()); ++i) {
                if (found.work - polled >= 1 << 16 && (polled = found.work, budget.expired()))
                    return;
                found.cut_short = 0;
                all.rises[roots[i]] = tariff.limit - search.least_cost(roots[i], patience, found);
                if (!found.cut_short) roots[i] = -1;
            }
        });
        for (const CheapCycles& found : runs) {
            all.work += found.work;
            if (stride == 1) spare -= found.work;
            for (size_t i = 0; i < found.cycles.size(); ++i) all.cycles.add(found.cycles[i]);
        }
        // A few roots are far harder than the rest, and share the spare work.
        std::erase(roots, -1);
        all.cut_short = int64_t(roots.size());
        const int64_t share = spare / std::max<int64_t>(all.cut_short, 1);
        if (roots.empty() || share / 2 <= patience || budget.expired()) return all;
        patience = std::min(share, 16 * patience);
    }
}

}  // namespace cyclepack
