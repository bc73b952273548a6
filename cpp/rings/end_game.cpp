#include "rings/end_game.h"

#include <cmath>
#include <map>
#include <memory>
#include <numeric>
#include <set>

#include "bounds/relaxation.h"
#include "engine/random.h"
#include "rings/simplex.h"

namespace cyclepack::rings {
namespace {

constexpr double whole = 1e-5;
constexpr double largest_sum = 0x1p59;
constexpr size_t most_proof_numbers = 1'500'000;

struct Row {
    int32_t name;
    int64_t low, high;
    bool basic, split;  // A row that has been split on stays in the program.
};

struct Column {
    int32_t name;
    bool basic;
};

struct Case {
    std::vector<Row> rows;
    std::vector<Column> columns;
    Packing held;  // Places in `rows`.
    int32_t next_name = 0;
    int depth = 0, rounds = 0, stalls = 0;
    double bound = std::numeric_limits<double>::infinity();
    Sets fresh;  // By name: the sets that the proof has not been told of yet.

    // The sets list places in `rows`.
    void add(const Sets& sets) {
        const auto first = Vertex(rows.size());
        const Packing sets_of_rows = lists_of_rows(sets.members, first + sets.size());
        Tally tally(sets, sets_of_rows);
        Packing wider;
        for (size_t j = 0; j < held.size(); ++j, wider.end_item(), tally.undo())
            for (int32_t row : held[j]) tally.take(row, wider.vertices);
        held = std::move(wider);
        for (size_t s = 0; s < sets.size(); ++s) {
            int64_t sum = 0;
            for (int32_t row : sets.members[s])
                sum += rows[row].high, fresh.members.vertices.push_back(rows[row].name);
            fresh.members.end_item(), fresh.divisors.push_back(sets.divisors[s]);
            rows.push_back({next_name++, 0, sum / sets.divisors[s], true, false});
        }
    }

    // A row goes too if no choice of these columns could leave its range.
    void keep(const std::vector<uint8_t>& kept_columns, const std::vector<uint8_t>& kept_rows) {
        std::vector<int64_t> most(rows.size());
        for (size_t j = 0; j < columns.size(); ++j)
            for (int32_t row : held[j]) most[row] += kept_columns[j];
        std::vector<int32_t> places(rows.size(), -1);
        int32_t count = 0;
        for (size_t i = 0; i < rows.size(); ++i)
            if (rows[i].low || (kept_rows[i] && most[i] > rows[i].high))
                places[i] = count, rows[count++] = rows[i];
        rows.resize(count);
        Packing narrower;
        for (size_t j = 0; j < columns.size(); ++j) {
            if (!kept_columns[j]) continue;
            for (int32_t row : held[j])
                if (places[row] >= 0) narrower.vertices.push_back(places[row]);
            columns[narrower.size()] = columns[j], narrower.end_item();
        }
        columns.resize(narrower.size()), held = std::move(narrower);
    }
};

class Player {
public:
    Player(const Game& game, bool quick, uint64_t seed, const Budget& budget)
        : game_(game), quick_(quick), random_(seed), budget_(budget) {
        verdict_.reached = game.reached;
        for (Amount gain : game.gains) unit_ = std::max(unit_, double(gain));
        // Ties would stall the simplex method.
        const double noise = std::min(1e-5, double(game.tolerance) / unit_ / 500);
        for (Amount gain : game.gains)
            rough_gains_.push_back(double(gain) / unit_ + noise * random_.unit());
    }

    Verdict run(int64_t allowance) {
        Case root;
        for (int64_t capacity : game_.capacities)
            root.rows.push_back({root.next_name++, 0, capacity, true, false});
        for (size_t j = 0; j < game_.gains.size(); ++j) root.columns.push_back({int32_t(j), false});
        root.held = game_.columns;
        root.keep(std::vector<uint8_t>(root.columns.size(), true),
                  std::vector<uint8_t>(root.rows.size(), true));
        open_.push_back(std::move(root));
        while (!open_.empty() && verdict_.work < allowance && !budget_.expired()) {
            Case next = std::move(open_.back());
            open_.pop_back();
            settle(std::move(next));
        }
        verdict_.proven = open_.empty() && !lost_;
        return std::move(verdict_);
    }

private:
    Amount target() const { return verdict_.reached + game_.tolerance; }
    double cutoff() const { return (double(target()) - double(game_.tolerance) / 8) / unit_; }

    Simplex program(const Case& now) const {
        std::vector<double> gains, lows, highs;
        std::vector<uint8_t> basic;
        for (const Column& column : now.columns)
            gains.push_back(rough_gains_[column.name]), basic.push_back(column.basic);
        for (const Row& row : now.rows) {
            lows.push_back(double(row.low)), highs.push_back(double(row.high));
            basic.push_back(row.basic);
        }
        return Simplex(now.held, gains, lows, highs, basic);
    }

    void settle(Case now) {
        Simplex simplex = program(now);
        const int most_pivots = 200 + 10 * int(now.rows.size());
        const bool optimal = simplex.solve(cutoff(), most_pivots, budget_);
        verdict_.work += simplex.work + int64_t(now.held.vertices.size());
        const size_t count = now.columns.size();
        std::vector<float> shares;
        std::vector<int32_t> names;
        for (size_t j = 0; j < count; ++j) {
            now.columns[j].basic = simplex.basic()[j];
            if (simplex.share(int(j)) > whole)
                shares.push_back(float(simplex.share(int(j)))),
                    names.push_back(now.columns[j].name);
        }
        if (optimal) round_off(names, shares);

        std::vector<uint8_t> kept_columns, kept_rows;
        if (!is_open(now, simplex, kept_columns)) return;
        for (size_t i = 0; i < now.rows.size(); ++i) {
            Row& row = now.rows[i];
            row.basic = simplex.basic()[count + i];
            kept_rows.push_back(!row.basic || row.split || row.name < game_.vertex_count);
        }
        shares.clear();
        for (size_t j = 0; j < count; ++j)
            if (kept_columns[j]) shares.push_back(float(simplex.share(int(j))));
        const double bound = simplex.bound();
        now.keep(kept_columns, kept_rows);

        // Cutting goes on while it closes a fair share of the gap.
        const double progress = (now.bound - bound) / (bound - cutoff());
        now.stalls += progress < (quick_ || now.depth ? 0.1 : 0.02), now.bound = bound;
        const int most_stalls = now.depth ? 1 : quick_ ? 2 : 6;
        if (!optimal ? ++now.rounds < 50 : now.stalls < most_stalls && cut(now, shares))
            return note_split(Cases::goes_on, 0), open_.push_back(std::move(now));
        if (!optimal || !split(std::move(now), shares)) lost_ = true, note_split(Cases::closed, 0);
    }

    // Takes rings in the order of their shares while they fit.
    void round_off(const std::vector<int32_t>& names, const std::vector<float>& shares) {
        std::vector<int32_t> order(names.size()), chosen;
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater(), [&](int32_t j) { return shares[j]; });
        std::vector<int64_t> left = game_.capacities;
        Amount gain = 0;
        for (int32_t j : order) {
            const auto rows = game_.columns[names[j]];
            if (std::ranges::any_of(rows, [&](int32_t row) { return left[row] <= 0; })) continue;
            for (int32_t row : rows) --left[row];
            chosen.push_back(names[j]), gain += game_.gains[names[j]];
        }
        if (gain > verdict_.reached) verdict_.reached = gain, verdict_.chosen = std::move(chosen);
    }

    // Under any prices, a choice gains what its rings gain beyond their prices, plus the price of
    // what it holds. Each ring is chosen once at most, and each row is held within its range. A
    // ring that loses more than this bound exceeds the target is in no better choice.
    bool is_open(Case& now, const Simplex& simplex, std::vector<uint8_t>& kept) {
        Cases& cases = verdict_.cases;
        std::vector<Amount> prices, margins;
        double size = 0;
        for (size_t i = 0; i < now.rows.size(); ++i)
            size += std::abs(simplex.price(int(i))) * unit_ * double(now.rows[i].high + 1);
        Amount bound = 0;
        for (size_t i = 0; i < now.rows.size(); ++i) {
            const Row& row = now.rows[i];
            const Amount price =
                size < largest_sum / 64 ? std::llround(simplex.price(int(i)) * unit_) : 0;
            prices.push_back(price), bound += price * (price > 0 ? row.high : row.low);
            if (price && !quick_)
                cases.priced.vertices.push_back(row.name), cases.prices.push_back(price);
        }
        for (size_t j = 0; j < now.columns.size(); ++j) {
            Amount margin = game_.gains[now.columns[j].name];
            for (int32_t row : now.held[j]) margin -= prices[row];
            margins.push_back(margin);
            bound = std::min(bound + std::max<Amount>(margin, 0), Amount(largest_sum));
        }
        if (!quick_) {
            tell_sets(now), cases.priced.end_item();
            if (2 * cases.prices.size() + cases.sets.members.vertices.size() > most_proof_numbers)
                return lost_ = true, open_.clear(), false;
        }
        now.fresh = {};
        if (bound <= target()) return note_split(Cases::closed, 0), false;
        for (Amount margin : margins)
            kept.push_back(bound >= Amount(largest_sum) || bound + margin > target());
        return true;
    }

    void note_split(int32_t row, int64_t threshold) {
        if (quick_) return;
        verdict_.cases.splits.push_back(row);
        verdict_.cases.thresholds.push_back(int32_t(threshold));
    }

    bool cut(Case& now, const std::vector<float>& all_shares) {
        Packing support;
        std::vector<float> shares;
        std::vector<Vertex> fractional;
        for (size_t j = 0; j < now.columns.size(); ++j) {
            if (all_shares[j] < whole || now.held[j].empty()) continue;
            support.add(now.held[j]), shares.push_back(all_shares[j]);
            if (all_shares[j] < 1 - whole) fractional.push_back(now.held[j][0]);
        }
        if (fractional.empty()) return false;
        Sets rows;
        for (const Row& row : now.rows) rows.bases.push_back(row.high);
        const auto usable = std::make_unique<bool[]>(now.rows.size());
        std::vector<std::pair<float, int32_t>> ranks;
        Sets found;
        std::set<std::vector<Vertex>> seen;
        for (int turn = 0; turn < 6; ++turn) {
            const int divisor = 2 + turn % 2, size = 16 << (turn / 2 * 3 / 2);
            for (size_t i = 0; i < now.rows.size(); ++i)
                usable[i] = now.rows[i].name < game_.vertex_count || (turn >= 4 && now.stalls);
            std::vector<Vertex> centres(2 +
                                        std::min(fractional.size(), now.rows.size()) * 2 / size);
            for (Vertex& centre : centres) centre = fractional[random_.below(fractional.size())];
            const Violations some =
                violated_sets(support, shares, rows, {usable.get(), now.rows.size()}, centres, size,
                              divisor, random_.next(), budget_);
            verdict_.work += some.work + int64_t(support.vertices.size());
            for (size_t s = 0; s < some.sets.size(); ++s) {
                const auto members = some.sets.members[s];
                if (!seen.emplace(members.begin(), members.end()).second) continue;
                ranks.push_back(
                    {-some.excesses[s] / std::sqrt(float(members.size())), int32_t(found.size())});
                found.members.add(members), found.divisors.push_back(divisor);
            }
        }
        std::ranges::sort(ranks);
        ranks.resize(std::min(ranks.size(), 8 + now.rows.size() / 6));
        Sets best;
        for (auto [rank, s] : ranks)
            best.members.add(found.members[s]), best.divisors.push_back(found.divisors[s]);
        now.add(best);
        return best.size();
    }

    // What a choice holds of a row is whole. So it is at most the threshold, or above it. The rows
    // to split on are the vertices, and sets of two that tell whether these share a ring.
    bool split(Case now, const std::vector<float>& shares) {
        std::map<std::pair<int32_t, int32_t>, double> together;
        for (size_t j = 0; j < now.columns.size(); ++j) {
            if (shares[j] < whole) continue;
            for (int32_t u : now.held[j])
                for (int32_t v : now.held[j])
                    if (u <= v && now.rows[u].name < game_.vertex_count &&
                        now.rows[v].name < game_.vertex_count)
                        together[{u, v}] += shares[j], verdict_.work += 4;
        }
        struct Option {
            double merit, held;
            int32_t row, other;
        };
        std::vector<Option> options;
        for (const auto& [pair, held] : together)
            if (const double part = std::abs(held - std::round(held)); part > 10 * whole)
                options.push_back(
                    {part * (pair.first == pair.second ? 2 : 1) * (1 + 0.3 * random_.unit()), held,
                     pair.first, pair.second});
        if (options.empty()) return false;
        std::ranges::stable_sort(options, std::greater(), &Option::merit);
        options.resize(std::min<size_t>(options.size(), quick_ ? 1 : now.depth < 4 ? 16 : 6));
        Sets pairs;
        for (Option& option : options) {
            if (option.row == option.other) continue;
            pairs.members.add(std::vector{option.row, option.other}), pairs.divisors.push_back(2);
            option.row = int32_t(now.rows.size() + pairs.size() - 1);
        }
        now.add(pairs);
        if (options.size() > 1) {
            const Simplex start = program(now);
            verdict_.work += start.work;
            for (Option& option : options) {
                const Row& row = now.rows[option.row];
                option.merit = 1;
                for (const bool above : {true, false}) {
                    Simplex trial = start;
                    const double threshold = std::floor(option.held);
                    trial.restrict(option.row, above ? threshold + 1 : double(row.low),
                                   above ? double(row.high) : threshold);
                    trial.solve(cutoff(), 20, budget_);
                    option.merit *= now.bound - std::max(trial.bound(), cutoff()) + 1e-9;
                    verdict_.work +=
                        trial.work - start.work + int64_t(now.rows.size() * now.rows.size() / 20);
                }
            }
        }
        const Option best = *std::ranges::max_element(options, {}, &Option::merit);
        const auto threshold = int64_t(std::floor(best.held));
        // The sets that the split needs are told in a case of their own, with no prices.
        if (!quick_) {
            note_split(Cases::goes_on, 0);
            tell_sets(now), verdict_.cases.priced.end_item();
        }
        note_split(now.rows[best.row].name, threshold);
        now.rows[best.row].split = true, now.fresh = {};
        ++now.depth, now.rounds = now.stalls = 0;
        open_.push_back(now);
        open_.back().rows[best.row].high = threshold, now.rows[best.row].low = threshold + 1;
        open_.push_back(std::move(now));
        return true;
    }

    void tell_sets(Case& now) {
        Cases& cases = verdict_.cases;
        for (size_t s = 0; s < now.fresh.size(); ++s) {
            cases.sets.members.add(now.fresh.members[s]);
            cases.sets.divisors.push_back(now.fresh.divisors[s]);
        }
        cases.set_counts.push_back(int32_t(now.fresh.size()));
    }

    const Game& game_;
    const bool quick_;
    Random random_;
    const Budget& budget_;
    double unit_ = 1;
    std::vector<double> rough_gains_;
    std::vector<Case> open_;
    Verdict verdict_;
    bool lost_ = false;  // A case was given up.
};

}  // namespace

Verdict play(const Game& game, bool quick, int64_t allowance, uint64_t seed, const Budget& budget) {
    return Player(game, quick, seed, budget).run(allowance);
}

}  // namespace cyclepack::rings
