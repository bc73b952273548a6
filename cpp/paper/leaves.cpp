// Packedness looks only at how many vertices the passes take from each leaf. So the sets of such
// kinds are listed first, and passes are sought only for those that are left.
#include "paper/leaves.h"

#include <array>
#include <iterator>
#include <map>
#include <set>

namespace cyclepack::refined {
namespace {

struct Kind {
    int32_t count;
    // The leaves of the outer ends, numbered from 0; -1 for an end that may repeat another.
    std::array<int32_t, 2> sides;

    bool operator<(const Kind& other) const {
        return count != other.count ? count < other.count : sides < other.sides;
    }
};

struct Offer {
    Arc first, second;
};

class Leaf {
public:
    Leaf(const Links& links, int32_t leaf, Meter& meter, const PassVisitor& visit)
        : links_(links),
          cycles_(links.cycles),
          members_(links.members[leaf]),
          meter_(meter),
          visit_(visit),
          owners_(members_.size(), -1),
          seen_(members_.size()) {
        rich_ = is_rich(links.exits[leaf]);
        list_offers(leaf, links.exits[leaf]);
        most_passes_ = std::min(links.exits[leaf].size(), packed_passes(leaf));
    }
    ~Leaf() {
        for (auto& [kind, offers] : offers_) meter_.release(offers);
    }

    void run() { extend_kinds(offers_.begin(), 0); }

private:
    using Offers = std::map<Kind, std::vector<Offer>>;

    // With so much to choose from, a cycle that passes twice can be split in two. So none does.
    bool is_rich(std::span<const Arc> exits) const {
        auto wide = [&](Arc arc) { return links_.choices(arc).size() >= 2 * exits.size(); };
        return !cycles_.chordless() && members_.size() >= cycles_.length * (exits.size() + 1) &&
               std::ranges::all_of(exits, wide);
    }

    void list_offers(int32_t leaf, std::span<const Arc> exits) {
        std::map<int32_t, int32_t> side_of;
        for (Arc arc : exits) {
            const int32_t other = links_.leaf(links_.outer(arc));
            if (side_of.emplace(other, int32_t(sides_.size())).second)
                sides_.push_back({int(links_.members[other].size())});
        }
        const int longest =
            std::min(cycles_.chordless() ? 2 : cycles_.length - 1, int(members_.size()));
        std::map<Vertex, int> distances;
        for (size_t i = 0; i < exits.size(); ++i) {
            if (rich_)
                distances =
                    links_.distances(links_.outer(exits[i]), leaf, cycles_.length - 2, meter_);
            for (size_t j = i; j < exits.size(); ++j)
                for (int count = 1; count <= longest; ++count) {
                    const Arc a = exits[i], b = exits[j];
                    meter_.spend(4 + links_.choices(a).size() + links_.choices(b).size());
                    if (!possible(a, b, count)) continue;
                    const Label x = links_.outer(a), y = links_.outer(b);
                    if (rich_ && !(distances.contains(y) && count + distances[y] < cycles_.length))
                        continue;
                    const auto [one, other] =
                        std::minmax(side_of[links_.leaf(x)], side_of[links_.leaf(y)]);
                    const bool two = one != other || count == 1 ||
                                     (x != y && links_.is_vertex(x) && links_.is_vertex(y));
                    Kind kind{count, {one, two ? other : -1}};
                    if (!cycles_.chordless()) kind.sides = {-1, -1};
                    meter_.grow(offers_[kind], 1);
                    offers_[kind].push_back({a, b});
                }
        }
    }

    bool possible(Arc a, Arc b, int count) {
        if (count > 1 && links_.inner(a) == links_.inner(b) && links_.is_vertex(links_.inner(a)))
            return false;
        if (count == 1 && links_.outer(a) == links_.outer(b) && links_.is_vertex(links_.outer(a)))
            return false;
        if (count == 1) {
            common_.clear();
            std::ranges::set_intersection(links_.choices(a), links_.choices(b),
                                          std::back_inserter(common_));
            if (common_.empty()) return false;
        }
        return links_.may_close({a, b, cycles_.told(count)});
    }

    // For a length d over 3: with K leaves in reach, fewer than d^(K - 1) cycles leave this one,
    // and each passes at most d / 2 times. Chordless cycles need no cap beside `regroups`.
    size_t packed_passes(int32_t leaf) {
        const size_t all = members_.size();
        if (cycles_.chordless()) return all;
        size_t cycles = 1;
        std::set<int32_t> reached{leaf};
        std::vector<int32_t> front{leaf}, next;
        for (int step = 0; step < cycles_.length / 2; ++step, front.swap(next), next.clear())
            for (int32_t from : front)
                for (Arc arc : links_.exits[from]) {
                    meter_.spend(4);
                    const int32_t to = links_.leaf(links_.outer(arc));
                    if (!reached.insert(to).second) continue;
                    if ((cycles *= cycles_.length) > all) return all;
                    next.push_back(to);
                }
        return (cycles - 1) * (cycles_.length / 2);
    }

    void extend_kinds(Offers::const_iterator from, int used) {
        const int free = int(members_.size()) - used, spare = free % cycles_.least();
        if (!some_regroup(spare, false)) {
            value_ = free / cycles_.least(), any_ = false;
            extend_passes(0);
            if (!any_) return;
        }
        if (kinds_.size() == most_passes_) return;
        for (auto kind = from; kind != offers_.end() && kind->first.count <= free; ++kind) {
            meter_.spend(4);
            kinds_.push_back(kind);
            if (has_room() && !some_regroup(0, true)) extend_kinds(kind, used + kind->first.count);
            kinds_.pop_back();
        }
    }

    bool has_room() const {
        for (int32_t side : kinds_.back()->first.sides) {
            if (side < 0) continue;
            int ends = 0;
            for (auto kind : kinds_) ends += int(std::ranges::count(kind->first.sides, side));
            if (ends > sides_[side].size) return false;
        }
        return true;
    }

    // Whether some j of the passes and the spare vertices hold j cycles of their own.
    bool some_regroup(int spare, bool with_the_latest) {
        if (!cycles_.chordless())
            return std::ranges::any_of(
                kinds_, [&](auto kind) { return kind->first.count + spare >= cycles_.length; });
        if (!spare && !with_the_latest) return false;  // Each was tested as it came.
        chosen_.clear();
        if (with_the_latest) chosen_.push_back(kinds_.back()->first);
        return subset_regroups(kinds_.size() - with_the_latest, spare);
    }

    bool subset_regroups(size_t undecided, int spare) {
        if (!chosen_.empty() && regroups(spare)) return true;
        for (size_t i = 0; i < undecided; ++i) {
            if (i + 1 < undecided && kinds_[i] == kinds_[i + 1]) continue;
            chosen_.push_back(kinds_[i]->first);
            if (subset_regroups(i, spare)) return true;
            chosen_.pop_back();
        }
        return false;
    }

    // Triangles within leaves, and squares on two edges to one leaf where those count.
    bool regroups(int spare) {
        meter_.spend(2 * chosen_.size());
        const bool squares = !cycles_.length && !cycles_.odd;
        int inside = spare, found = 0;
        for (auto [count, sides] : chosen_) {
            inside += count;
            const bool through = count == 2 && sides[1] >= 0 && sides[0] != sides[1];
            for (int32_t side : sides)
                if (side >= 0) ++sides_[side].ends, sides_[side].rungs += through;
        }
        for (const Kind& kind : chosen_)
            for (int32_t side : kind.sides) {
                if (side < 0) continue;
                auto& [size, ends, rungs] = sides_[side];
                found += ends / 3;
                if (squares && ends % 3 == 2 && rungs >= 2) ++found, inside -= 2;
                ends = rungs = 0;
            }
        return found + inside / 3 >= std::ssize(chosen_);
    }

    void extend_passes(size_t from) {
        const size_t depth = passes_.size();
        if (depth == kinds_.size()) return report();
        const auto& [kind, offers] = *kinds_[depth];
        const bool repeats = depth + 1 < kinds_.size() && kinds_[depth + 1] == kinds_[depth];
        for (size_t i = from; i < offers.size(); ++i) {
            const auto [a, b] = offers[i];
            meter_.spend(1 + depth);
            if (taken(a) || taken(b)) continue;
            passes_.push_back({a, b, kind.count, -1, -1});
            paths_.push_back({a, b, cycles_.told(kind.count)});
            const size_t before = seats_.size();
            if (links_.fit(paths_) && (kind.count == 1 ? seat(a, b) : seat(a, a) && seat(b, b)))
                extend_passes(repeats ? i : 0);
            for (; seats_.size() > before; seats_.pop_back()) owners_[seats_.back().place] = -1;
            passes_.pop_back(), paths_.pop_back();
        }
    }

    // Whether an earlier pass has the arc's inner end or, at a rich leaf, its outer end.
    bool taken(Arc arc) const {
        auto end = [&](Arc own) { return rich_ ? links_.outer(own) : links_.inner(own); };
        auto has = [&](Path path) {
            return end(path.first) == end(arc) || end(path.second) == end(arc);
        };
        return links_.is_vertex(end(arc)) && std::ranges::any_of(paths_, has);
    }

    // Finds one more end a vertex that has both arcs, by an augmenting path among the ends.
    bool seat(Arc a, Arc b) {
        seats_.push_back({a, b, 0});
        ++search_;
        if (reseat(int32_t(seats_.size()) - 1)) return true;
        seats_.pop_back();
        return false;
    }

    bool reseat(int32_t index) {
        Seat& own = seats_[index];
        for (Vertex v : links_.choices(own.first)) {
            meter_.spend(2);
            if (!std::ranges::binary_search(links_.choices(own.second), v)) continue;
            const size_t place = std::ranges::lower_bound(members_, v) - members_.begin();
            if (seen_[place] == search_) continue;
            seen_[place] = search_;
            if (owners_[place] >= 0 && !reseat(owners_[place])) continue;
            owners_[place] = index, own.place = place;
            return true;
        }
        return false;
    }

    void report() {
        auto next = seats_.begin();
        for (Pass& pass : passes_) {
            pass.start = members_[next++->place];
            pass.end = pass.count == 1 ? pass.start : members_[next++->place];
        }
        any_ = true;
        visit_(passes_, paths_, value_);
    }

    struct Side {
        int size, ends = 0, rungs = 0;
    };
    struct Seat {
        Arc first, second;
        size_t place;  // In `members_`.
    };

    const Links& links_;
    const Cycles cycles_;
    std::span<const Vertex> members_;
    Meter& meter_;
    const PassVisitor& visit_;
    Offers offers_;
    std::vector<Side> sides_;
    size_t most_passes_ = 0;
    bool rich_ = false;

    std::vector<Offers::const_iterator> kinds_;
    std::vector<Kind> chosen_;
    std::vector<Pass> passes_;
    std::vector<Path> paths_;
    int32_t value_ = 0;
    bool any_ = false;

    std::vector<Seat> seats_;
    std::vector<int32_t> owners_;  // The seat that holds each member.
    std::vector<int64_t> seen_;
    int64_t search_ = 0;
    std::vector<Vertex> common_;
};

}  // namespace

void for_each_set_of_passes(const Links& links, int32_t leaf, Meter& meter,
                            const PassVisitor& visit) {
    Leaf(links, leaf, meter, visit).run();
}

}  // namespace cyclepack::refined
