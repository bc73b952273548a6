// For each vertex from the last to the first, a depth-first search asks whether it lets the
// vertices after it keep one more. It tries sets in dictionary order, and no rule below passes over
// the first set of the wanted size. So a state that fails has no completion at all.
//
// A state is the latest kept vertex and the kept vertices that reach past it, with their degrees:
// three a cell at most. Failures are remembered, so a state is searched once for each size.
#include "paper/kept_sets.h"

#include <array>
#include <bit>
#include <string>
#include <unordered_map>

namespace cyclepack {
namespace {

using Word = uint64_t;
constexpr Word bit_of(Vertex v) { return Word(1) << v % 64; }

// For 64 vertices that are still to be decided.
struct Outlook {
    Word possible = ~Word(0);
    Word worth_trying = ~Word(0);
    Word one = 0, two = 0;  // With at least so many kept neighbours.
};

struct Open {
    Vertex vertex;
    int room;  // The neighbours that this kept vertex may still get.
};

struct State {
    Vertex latest;
    int64_t steps_before;
    std::vector<Open> open;
    int first_word;
    std::vector<Outlook> words;  // The later ones are untouched.

    int end_word() const { return first_word + int(words.size()); }
    Outlook& at(int word) { return words[word - first_word]; }
};

class Search {
public:
    Search(const Graph& graph, int64_t most_steps, int64_t memory, const Budget& budget)
        : n_(graph.size()),
          most_steps_(most_steps),
          memory_(memory),
          budget_(budget),
          most_from_(n_ + 1),
          rows_(n_) {
        for (Vertex v = 0; v < n_; ++v) {
            rows_[v].resize(std::max(v, graph.degree(v) ? graph[v].back() : 0) / 64 - v / 64 + 1);
            for (Vertex u : graph[v])
                if (u > v) rows_[v][u / 64 - v / 64] |= bit_of(u);
        }
    }

    KeptSet run() {
        KeptSet best{n_, {}, 0, 0};
        for (Vertex v = n_ - 1; v >= 0; best.first = v--) {
            const int wanted = most_from_[v + 1] + 1;
            const bool found = reaches(v, wanted);
            if (cut_short_) break;
            most_from_[v] = wanted - !found;
            if (!found) continue;
            best.vertices.clear();
            for (int i = 1; i <= wanted; ++i) best.vertices.push_back(stack_[i].latest);
        }
        best.steps = steps_, best.states = std::ssize(failures_);
        return best;
    }

private:
    // The later neighbours of v in a word that is not before its own.
    Word row(Vertex v, int word) const {
        const size_t index = word - v / 64;
        return index < rows_[v].size() ? rows_[v][index] : 0;
    }
    bool joined(Vertex earlier, Vertex later) const {
        return row(earlier, later / 64) & bit_of(later);
    }

    bool reaches(Vertex first, int wanted) {
        stack_.resize(wanted + 1);
        stack_[0] = {-1, 0, {}, first / 64, {}};
        keep(stack_[0], first, stack_[1]);
        for (int kept = 1; kept > 0;) {
            if (kept == wanted) return true;
            if (++steps_ % 1024 == 0 && (budget_.expired() || memory_ < 0 || steps_ >= most_steps_))
                return !(cut_short_ = true);
            State& state = stack_[kept];
            const int missing = wanted - kept;
            if (!may_gain(state, missing)) {
                remember(state, missing), --kept;
                continue;
            }
            const Vertex v = next_to_try(state, state.latest);
            keep(state, v, stack_[kept + 1]);
            pass_over(state, v);
            if (missing == 1 || !known_to_fail(stack_[kept + 1], missing - 1)) ++kept;
        }
        return false;
    }

    Vertex next_to_try(State& state, Vertex after) const {
        const Vertex from = after + 1;
        for (int word = from / 64; word < state.end_word(); ++word) {
            Word left =
                state.at(word).worth_trying & (word == from / 64 ? -bit_of(from) : ~Word(0));
            if (left) return std::min(64 * word + std::countr_zero(left), n_);
        }
        return std::min(std::max(from, 64 * state.end_word()), n_);
    }

    void keep(State& state, Vertex v, State& next) const {
        const int end = std::max(state.end_word(), v / 64 + int(rows_[v].size()));
        state.words.resize(end - state.first_word);
        next.latest = v, next.steps_before = steps_, next.first_word = v / 64;
        next.words.assign(&state.at(v / 64), state.words.data() + state.words.size());
        next.words[0].possible &= -bit_of(v) << 1;
        next.open = state.open;
        int room = 2;
        for (Open& open : next.open)
            if (joined(open.vertex, v)) --open.room, --room;
        next.open.push_back({v, room});
        for (int word = v / 64; word < end; ++word) {
            Outlook& outlook = next.at(word);
            const Word near = row(v, word);
            outlook.possible &= ~(outlook.two & near);
            outlook.two |= outlook.one & near, outlook.one |= near;
            for (Open open : next.open)
                if (!open.room) outlook.possible &= ~row(open.vertex, word);
            outlook.worth_trying &= outlook.possible;
        }
        std::erase_if(next.open, [&](Open open) {
            for (int word = v / 64; word < end; ++word)
                if (row(open.vertex, word) & next.at(word).possible) return false;
            return true;
        });
    }

    // Once v has been tried, so in effect has each neighbour u that is next to all else that v is
    // next to: a set with u and without v could take v in its place, and would come earlier.
    void pass_over(State& state, Vertex v) const {
        state.at(v / 64).worth_trying &= ~bit_of(v);
        const int end = v / 64 + int(rows_[v].size());
        for (int word = v / 64; word < end; ++word) {
            const Word near = row(v, word) & state.at(word).worth_trying;
            Word beaten = near;
            for (Open open : state.open)
                if (joined(open.vertex, v)) beaten &= row(open.vertex, word);
            // Rows hold later neighbours only, so each pair is looked at from its earlier end.
            for (int before = v / 64; before <= word && beaten; ++before) {
                Word earlier_ones = row(v, before) & state.at(before).worth_trying;
                for (; earlier_ones && beaten; earlier_ones &= earlier_ones - 1) {
                    const Vertex x = 64 * before + std::countr_zero(earlier_ones);
                    beaten &= row(x, word) | (before == word ? ~(-bit_of(x) << 1) : 0);
                }
            }
            for (; beaten; beaten &= beaten - 1) {
                const Vertex u = 64 * word + std::countr_zero(beaten);
                Word missed = near & (-bit_of(u) << 1) & ~row(u, word);
                for (int after = word + 1; after < end && !missed; ++after)
                    missed = row(v, after) & state.at(after).worth_trying & ~row(u, after);
                if (!missed) state.at(word).worth_trying &= ~bit_of(u);
            }
        }
    }

    // The vertices worth trying are put into groups one by one, and the rest can give no more than
    // its optimum. A group is a clique, or the neighbours of an open vertex.
    bool may_gain(State& state, int missing) {
        const int first = state.first_word, width = int(state.words.size());
        groups_.clear(), admitted_.clear();
        auto start_group = [&](Vertex v, int most) {
            groups_.push_back({most, 0, {}});
            for (int word = first; word < first + width; ++word)
                admitted_.push_back(word < v / 64 ? 0 : row(v, word));
        };
        for (Open open : state.open) start_group(open.vertex, open.room);
        int gain = 0;
        for (Vertex v = state.latest; gain < missing;) {
            v = next_to_try(state, v);
            if (gain + most_from_[v] < missing) return false;
            const int word = v / 64;
            if (word >= state.end_word()) break;
            const int load =
                !!(state.at(word).one & bit_of(v)) + !!(state.at(word).two & bit_of(v));
            size_t chosen = groups_.size();
            for (size_t g = 0; g < groups_.size(); ++g) {
                if (!(admitted_[g * width + word - first] & bit_of(v))) continue;
                const bool free =
                    groups_[g].with(load, g >= state.open.size()).gain == groups_[g].gain;
                if (free || chosen == groups_.size()) chosen = g;
                if (free) break;
            }
            if (chosen == groups_.size()) start_group(v, 3);
            const bool clique = chosen >= state.open.size();
            const Group grown = groups_[chosen].with(load, clique);
            gain += grown.gain - groups_[chosen].gain, groups_[chosen] = grown;
            for (int later = word; clique && later < first + width; ++later)
                admitted_[chosen * width + later - first] &= row(v, later);
        }
        return true;
    }

    struct Group {
        int most, gain;
        std::array<int, 3> by_load;

        // Of a clique, k can be kept only if each has at most 3 - k kept neighbours already.
        Group with(int load, bool clique) const {
            Group grown = *this;
            ++grown.by_load[clique ? load : 0];
            const auto [none, one, two] = grown.by_load;
            grown.gain = std::min(most, std::max({none, std::min(none + one, 2), 1}));
            return grown;
        }
    };

    // All that a state's completions depend on.
    const std::string& key_of(const State& state) {
        key_.clear();
        auto append = [&](auto value) {
            key_.append(std::bit_cast<std::array<char, sizeof value>>(value).data(), sizeof value);
        };
        // Untouched words at the end are left out, as are those at the start with nothing possible.
        auto first = state.words.begin(), end = state.words.end();
        while (end != first && !~end[-1].possible && !end[-1].one) --end;
        while (first != end && !first->possible) ++first;
        append(state.first_word + int(first - state.words.begin())), append(int(end - first));
        for (; first != end; ++first)
            for (Word word : {~Word(0), first->one, first->two}) append(word & first->possible);
        for (Open open : state.open) append(open);
        return key_;
    }

    void remember(const State& state, int missing) {
        constexpr int64_t worth_remembering = 8, bytes_per_entry = 100;
        if (steps_ - state.steps_before < worth_remembering) return;
        if (failures_.insert_or_assign(key_of(state), missing).second)
            memory_ -= std::ssize(key_) + bytes_per_entry;
    }

    bool known_to_fail(const State& state, int missing) {
        const auto known = failures_.find(key_of(state));
        return known != failures_.end() && known->second <= missing;
    }

    const Vertex n_;
    const int64_t most_steps_;
    int64_t memory_, steps_ = 0;
    const Budget& budget_;
    bool cut_short_ = false;
    std::vector<int> most_from_;  // The optimum of the vertices from each one on.
    std::vector<std::vector<Word>> rows_;
    std::vector<State> stack_;
    std::vector<Group> groups_;
    std::vector<Word> admitted_;  // For each group, the vertices that could join it.
    std::string key_;
    std::unordered_map<std::string, int> failures_;  // What each state is known not to gain.
};

}  // namespace

KeptSet largest_kept_set(const Graph& graph, int64_t most_steps, int64_t memory,
                         const Budget& budget) {
    return Search(graph, most_steps, memory, budget).run();
}

}  // namespace cyclepack
