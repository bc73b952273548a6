#include "rings/ring_search.h"

#include <queue>

namespace cyclepack::rings {

namespace {
constexpr int short_ring = 8;  // Up to this length, hops alone keep a root's ball small.
constexpr size_t longest_reversal = 8;
constexpr size_t most_entries = 4'000'000;
}  // namespace

void RingSearch::Onward::offer(Amount gain, Vertex step) {
    if (gain <= second || gain < hopeless / 2) return;
    gain = std::min(gain, -no_floor);  // More than any ring gains; a long walk could overflow.
    if (gain <= best) second = gain, other = step;
    else second = std::exchange(best, gain), other = std::exchange(next, step);
}

RingSearch::RingSearch(const Layout& layout, const Aim& aim, const Prices& prices,
                       const Budget& budget)
    : open(layout.size()),
      gains(aim.of_vertices),
      layout_(layout),
      prices_(prices),
      budget_(budget),
      ring_gain_(aim.of_ring),
      costed_(aim.costed),
      sets_of_rows_(lists_of_rows(prices.sets.members, prices.of_rows.size())),
      tally_(prices.sets, sets_of_rows_),
      place_(layout.size(), -1),
      marks_(layout.size()),
      distances_(layout.size()),
      on_path_(layout.size()) {
    for (Vertex v = 0; v < layout.size(); ++v)
        gains[v] -= prices.of_rows[v], open[v] = layout.room[v] > 0;
    falling_ = std::ranges::all_of(gains, [](Amount gain) { return gain <= 0; });
    by_hops_ = std::ranges::max(layout.steps) == 1;
    work = layout.size() + int64_t(prices.sets.members.vertices.size());
}

// Keeps the sites that a ring whose links weigh at most `limit` can reach. A ring that returns
// reaches each of its sites within half of its weight.
template <class Weight>
void RingSearch::narrow(Amount limit, Weight weight) {
    if (!layout_.crosses) limit /= 2;
    const int64_t earlier = mark_++;
    using Entry = std::pair<Amount, Vertex>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (queue.push({0, root_}); !queue.empty();) {
        const auto [distance, v] = queue.top();
        queue.pop();
        if (v != root_ && distance > distances_[v]) continue;
        for (int64_t arc = layout_.graph.offsets[v]; arc < layout_.graph.offsets[v + 1]; ++arc) {
            const Vertex w = layout_.graph.targets[arc];
            if (layout_.is_gateway(w) || !open[w] || (!layout_.homed() && w <= root_)) continue;
            const Amount further = distance + weight(v, w, arc);
            const bool nearer =
                marks_[w] == mark_ ? further < distances_[w] : !filters_ || marks_[w] == earlier;
            if (further <= limit && nearer)
                marks_[w] = mark_, distances_[w] = further, queue.push({further, w});
        }
        work += 6 + layout_.graph.degree(v);
    }
    ++filters_;
}

void RingSearch::gather() {
    for (Vertex v : ball_) place_[v] = -1;
    ball_.clear(), depths_.clear(), filters_ = 0;
    // A link weighs twice its cost, and what its two ends lose.
    if (falling_ && layout_.most > short_ring && floor > no_floor)
        narrow(2 * (ring_gain_ - floor), [&](Vertex v, Vertex w, int64_t arc) {
            return 2 * cost(arc) - gains[v] - gains[w];
        });
    if (layout_.perimeter)
        narrow(layout_.perimeter,
               [&](Vertex, Vertex, int64_t arc) { return layout_.lengths[arc]; });

    const int deepest = layout_.crosses ? layout_.most : (layout_.most + layout_.homed()) / 2;
    auto spread = [&](Vertex v, int depth) {
        for (Vertex w : layout_.graph[v])
            if (place_[w] < 0 && open[w] && !layout_.is_gateway(w) &&
                (layout_.homed() || w > root_) && (!filters_ || marks_[w] == mark_))
                place_[w] = int32_t(ball_.size()), ball_.push_back(w), depths_.push_back(depth);
        work += 1 + layout_.graph.degree(v) / 2;
    };
    spread(root_, 1);
    for (size_t i = 0; i < ball_.size() && depths_[i] < deepest; ++i)
        spread(ball_[i], depths_[i] + 1);
}

// Level k holds the best walks that take k more steps at most. Once a level equals the one before,
// where each site takes one step, so do all later ones.
bool RingSearch::tabulate(int64_t patience) {
    const size_t count = ball_.size();
    const int most = by_hops_ ? std::min(layout_.most, int(count)) : layout_.most_steps;
    const int64_t limit = work + patience;
    table_.clear(), stale_ = false;
    for (levels_ = 0; levels_ < most;) {
        if (work > limit || table_.size() > most_entries) return false;
        const int level = levels_++;
        table_.resize(size_t(levels_) * count);
        bool changed = !level || !by_hops_;
        for (size_t i = 0; i < count && depths_[i] + level <= layout_.most_steps; ++i) {
            const Vertex v = ball_[i];
            Onward best;
            for (int64_t arc = layout_.graph.offsets[v]; arc < layout_.graph.offsets[v + 1];
                 ++arc) {
                const Vertex w = layout_.graph.targets[arc];
                if (place_[w] < 0) {
                    if (is_end(w)) best.offer((w == root_ ? 0 : gains[w]) - cost(arc), w);
                } else if (const int left = level - layout_.steps[w]; left >= 0) {
                    best.offer(gains[w] - cost(arc) + onward(left, w).avoiding(v), w);
                }
            }
            table_[size_t(level) * count + i] = best;
            if (!changed) {
                const Onward& before = onward(level - 1, v);
                changed = best.best != before.best || best.second != before.second;
            }
            work += 1 + layout_.graph.degree(v) / 3;
        }
        if (!changed) break;
    }
    return true;
}

Amount RingSearch::hope(int64_t arc) const {
    const Frame& here = frames_.back();
    const Vertex w = layout_.graph.targets[arc];
    const int left = layout_.most_steps - here.steps - layout_.steps[w];
    if (left < 0) return hopeless;
    return here.gain + gains[w] - cost(arc) + onward(left, w).avoiding(path_.back());
}

// What the path gains by the vertex, less the sets that it now pays for.
Amount RingSearch::take(Vertex v) {
    Amount gain = gains[v];
    rows_.clear(), tally_.take(v, rows_);
    for (size_t i = 1; i < rows_.size(); ++i) gain -= prices_.of_rows[rows_[i]];
    work += int64_t(sets_of_rows_[v].size()) / 2;
    return gain;
}

// Whether the path with this arc gets cheaper, and no longer, when its last few sites are reversed.
// The cheapest ring on a set of vertices has no such path, whichever way round it is read.
bool RingSearch::has_shortcut(int64_t arc) {
    const size_t last = path_.size() - 1;
    for (size_t back = 2; back <= std::min(last, longest_reversal); ++back) {
        const size_t i = last - back;
        work += 1;
        const int64_t in = layout_.arc(path_[last], path_[i]);
        const int64_t out = in < 0 ? -1 : layout_.arc(path_[i + 1], layout_.graph.targets[arc]);
        if (out < 0) continue;
        auto saving = [&](const std::vector<Amount>& of) {
            return of[frames_[i + 1].arc] + of[arc] - of[in] - of[out];
        };
        if (saving(layout_.costs) > 0 && saving(layout_.lengths) >= 0) return true;
    }
    return false;
}

void RingSearch::close(int64_t arc, const Found& found) {
    const Frame& here = frames_.back();
    const Vertex end = layout_.graph.targets[arc];
    if (!layout_.accepts(int(path_.size()) - layout_.homed()) || path_.size() < 2) return;
    if (here.length + layout_.lengths[arc] > layout_.perimeter) return;
    Amount gain = here.gain - cost(arc);
    if (end == root_) {
        if (path_[1] < path_.back() && gain > floor && !has_shortcut(arc)) found(path_, gain);
        return;
    }
    const size_t changes = tally_.changes.size();
    gain += take(end), tally_.undo(changes);
    if (gain <= floor || has_shortcut(arc)) return;
    std::vector<Vertex> ring = path_;
    ring.push_back(end), found(ring, gain);
}

void RingSearch::enter(Vertex v, Frame frame, const Found& found) {
    frame.changes = tally_.changes.size(), frame.choices = choices_.size();
    frame.gain += take(v);
    path_.push_back(v), frames_.push_back(frame), on_path_[v] = true;
    work += 3;
    if (v != root_ &&
        frame.gain + onward(layout_.most_steps - frame.steps, v).avoiding(path_.end()[-2]) <= floor)
        return;
    const bool full = int(path_.size()) - layout_.homed() >= layout_.most;
    // The last filter was that on the perimeter.
    const bool way_back = layout_.perimeter && !layout_.crosses;
    for (int64_t arc = layout_.graph.offsets[v]; arc < layout_.graph.offsets[v + 1]; ++arc) {
        const Vertex w = layout_.graph.targets[arc];
        if (place_[w] < 0) {
            if (is_end(w)) close(arc, found);
        } else if (!full && !on_path_[w] && frame.load + layout_.loads[w] <= layout_.capacity &&
                   frame.length + layout_.lengths[arc] + (way_back ? distances_[w] : 0) <=
                       layout_.perimeter) {
            if (const Amount most = hope(arc); most > floor) choices_.push_back({most, arc});
        }
    }
    work += layout_.graph.degree(v) / 2 + 2 * int64_t(choices_.size() - frame.choices);
    std::ranges::sort(std::span(choices_).subspan(frame.choices), {},
                      [](const Choice& choice) { return std::pair(choice.hope, choice.arc); });
}

void RingSearch::leave() {
    tally_.undo(frames_.back().changes), choices_.resize(frames_.back().choices);
    on_path_[path_.back()] = false;
    path_.pop_back(), frames_.pop_back();
}

RingSearch::End RingSearch::from(Vertex root, int64_t table_patience, int64_t patience,
                                 const Found& found) {
    root_ = root;
    if (!open[root] || layout_.loads[root] > layout_.capacity) return End::complete;
    gather();
    const int64_t began = work;
    if (!tabulate(table_patience)) return End::too_long;
    const int64_t table_work = work - began, limit = work + patience;
    int64_t next_table = work + 2 * table_work, next_poll = work;
    const int steps = layout_.homed() ? 0 : layout_.steps[root];
    enter(root, {ring_gain_, layout_.loads[root], 0, -1, steps, 0, 0}, found);
    while (!frames_.empty()) {
        const Frame& here = frames_.back();
        if (choices_.size() == here.choices) {
            leave();
            continue;
        }
        if (work > limit || (work > next_poll && (next_poll = work + 100'000, budget_.expired()))) {
            while (!frames_.empty()) leave();
            return End::impatient;
        }
        // Prices only rise, so an older table is safe, but prunes less.
        if (stale_ && work > next_table) tabulate(-hopeless), next_table = work + 2 * table_work;
        const int64_t arc = choices_.back().arc;
        choices_.pop_back();
        if (hope(arc) <= floor || has_shortcut(arc)) continue;
        const Vertex w = layout_.graph.targets[arc];
        enter(w,
              {here.gain - cost(arc), here.load + layout_.loads[w],
               here.length + layout_.lengths[arc], arc, here.steps + layout_.steps[w], 0, 0},
              found);
    }
    return End::complete;
}

void RingSearch::raise(std::span<const Vertex> vertices, Amount rise) {
    stale_ = true;
    for (Vertex v : vertices) {
        if (layout_.is_gateway(v)) continue;
        gains[v] -= rise;
        if (!on_path_[v]) continue;
        for (auto i = size_t(std::ranges::find(path_, v) - path_.begin()); i < path_.size(); ++i)
            frames_[i].gain -= rise;
    }
}

Amount RingSearch::best_walk(std::vector<Vertex>* walk, Vertex first) {
    if (stale_) tabulate(-hopeless);
    const int steps = layout_.most_steps - (layout_.homed() ? 0 : layout_.steps[root_]);
    Onward start;
    for (Vertex w : first < 0 ? layout_.graph[root_] : std::span<const Vertex>(&first, 1))
        if (place_[w] >= 0 && layout_.steps[w] <= steps)
            start.offer(gains[w] - cost(layout_.arc(root_, w)) +
                            onward(steps - layout_.steps[w], w).avoiding(root_),
                        w);
    if (start.next < 0) return hopeless;
    *walk = {root_};
    Vertex v = start.next;
    for (int left = steps; place_[v] >= 0;) {
        left -= layout_.steps[v];
        const Onward& step = onward(left, v);
        const Vertex next = step.next == walk->back() ? step.other : step.next;
        walk->push_back(std::exchange(v, next));
        left = std::min(left, levels_ - 1);
    }
    if (v != root_) walk->push_back(v);
    return ring_gain_ + gains[root_] + start.best;
}

}  // namespace cyclepack::rings
