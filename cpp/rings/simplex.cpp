#include "rings/simplex.h"

#include <cmath>
#include <utility>

namespace cyclepack::rings {

namespace {
constexpr double feasible = 1e-7, least_pivot = 1e-7, steady_pivot = 1e-3, nothing = 1e-12;
}

Simplex::Simplex(const Packing& columns, std::span<const double> gains,
                 std::span<const double> lows, std::span<const double> highs,
                 std::span<const uint8_t> basic)
    : columns_(&columns),
      count_(int(columns.size())),
      size_(int(lows.size())),
      lows_(count_, 0),
      highs_(count_, 1),
      values_(count_ + size_),
      margins_(count_ + size_),
      basic_(count_ + size_),
      inverse_(size_t(size_) * size_t(size_)),
      norms_(size_, 1),
      column_(size_),
      alphas_(count_ + size_) {
    lows_.insert(lows_.end(), lows.begin(), lows.end());
    highs_.insert(highs_.end(), highs.begin(), highs.end());
    for (int i = 0; i < size_; ++i)
        basis_.push_back(count_ + i), basic_[count_ + i] = true, inverse_row(i)[i] = -1;
    for (int j = 0; j < count_; ++j) {
        if (!basic[j]) continue;
        transform(j);
        int best = -1;
        for (int p = 0; p < size_; ++p)
            if (!basic[basis_[p]] && std::abs(column_[p]) > 1e-6 &&
                (best < 0 || std::abs(column_[p]) > 2 * std::abs(column_[best])))
                best = p;
        if (best >= 0) exchange(best, j);
    }

    double* prices = margins_.data() + count_;
    for (int p = 0; p < size_; ++p)
        for (int i = 0; i < size_ && basis_[p] < count_; ++i)
            prices[i] += gains[basis_[p]] * inverse_row(p)[i];
    for (int j = 0; j < count_; ++j) {
        margins_[j] = gains[j];
        for (int32_t i : columns[j]) margins_[j] -= prices[i];
    }
    std::vector<double> change(size_);
    for (int j = 0; j < count_ + size_; ++j) {
        if (basic_[j]) {
            margins_[j] = 0;
            continue;
        }
        // A margin that is only rounding leaves a column out, and a row full.
        const bool high = margins_[j] > (j < count_ ? 1e-11 : -1e-11);
        if ((values_[j] = high ? highs_[j] : lows_[j]) != 0) add_column(change, j, values_[j]);
    }
    move_basics(change);
    work += int64_t(inverse_.size() / 8 + columns.vertices.size() / 4);
}

void Simplex::add_column(std::vector<double>& to, int variable, double times) const {
    if (variable >= count_) to[variable - count_] -= times;
    else
        for (int32_t i : (*columns_)[variable]) to[i] += times;
}

void Simplex::move_basics(const std::vector<double>& change) {
    std::vector<int32_t> rows;
    for (int i = 0; i < size_; ++i)
        if (change[i] != 0) rows.push_back(i);
    for (int p = 0; p < size_ && !rows.empty(); ++p) {
        double sum = 0;
        for (int32_t i : rows) sum += inverse_row(p)[i] * change[i];
        values_[basis_[p]] -= sum;
    }
    work += int64_t(rows.size()) * size_ / 8;
}

void Simplex::transform(int variable) {
    for (int p = 0; p < size_; ++p) {
        const double* row = inverse_row(p);
        double sum = 0;
        if (variable >= count_) sum = -row[variable - count_];
        else
            for (int32_t i : (*columns_)[variable]) sum += row[i];
        column_[p] = sum;
    }
    work += size_;
}

// The variable, whose column has been transformed, takes place p in the basis.
void Simplex::exchange(int p, int variable) {
    double* pivot = inverse_row(p);
    const double scale = 1 / column_[p];
    std::vector<int32_t> places;
    norms_[p] = 0;
    for (int i = 0; i < size_; ++i) {
        if (std::abs(pivot[i] *= scale) < nothing) pivot[i] = 0;
        else places.push_back(i), norms_[p] += pivot[i] * pivot[i];
    }
    for (int q = 0; q < size_; ++q) {
        const double times = column_[q];
        if (q == p || std::abs(times) < nothing) continue;
        double *row = inverse_row(q), product = 0;
        for (int32_t i : places) product += row[i] * pivot[i], row[i] -= times * pivot[i];
        norms_[q] = std::max(norms_[q] - 2 * times * product + times * times * norms_[p], 1e-4);
        work += 1 + int64_t(places.size()) / 10;
    }
    basic_[std::exchange(basis_[p], variable)] = false, basic_[variable] = true;
}

void Simplex::restrict(int row, double low, double high) {
    lows_[count_ + row] = low, highs_[count_ + row] = high;
}

double Simplex::bound() const {
    double total = 0;
    for (int j = 0; j < count_ + size_; ++j)
        total += margins_[j] * (margins_[j] > 0 ? highs_[j] : lows_[j]);
    return total;
}

// By the steepest edge.
int Simplex::leaving() const {
    int best = -1;
    double steepest = 0;
    for (int p = 0; p < size_; ++p) {
        const int j = basis_[p];
        const double excess = std::max(values_[j] - highs_[j], lows_[j] - values_[j]);
        if (excess > feasible && excess * excess > steepest * norms_[p])
            steepest = excess * excess / norms_[p], best = p;
    }
    return best;
}

// Moves the prices as long as the bound falls: each variable that they pass goes to its other end.
// Returns false if it would fall for ever.
bool Simplex::step(int p, double cutoff) {
    const int out = basis_[p];
    const double sign = values_[out] > highs_[out] ? 1 : -1;
    const double target = sign > 0 ? highs_[out] : lows_[out];
    const double* row = inverse_row(p);
    breakpoints_.clear();
    for (int j = 0; j < count_ + size_; ++j) {
        double alpha = 0;
        if (j >= count_) alpha = -row[j - count_];
        else
            for (int32_t i : (*columns_)[j]) alpha += row[i];
        alphas_[j] = alpha = basic_[j] ? 0 : sign * alpha;
        if (lows_[j] < highs_[j] && (values_[j] == lows_[j] ? alpha : -alpha) > least_pivot)
            breakpoints_.push_back({std::max(-margins_[j] / alpha, 0.0), j});
    }
    work += int64_t(columns_->vertices.size() / 16 + alphas_.size() / 2 + breakpoints_.size() / 2);

    auto later = [](const Breakpoint& a, const Breakpoint& b) {
        return std::pair(a.ratio, a.variable) > std::pair(b.ratio, b.variable);
    };
    std::ranges::make_heap(breakpoints_, later);
    // Those that have been passed lie behind the heap, the first of them last.
    auto stop = breakpoints_.end();
    double slope = sign * (values_[out] - target);
    while (slope > feasible / 2 && stop != breakpoints_.begin()) {
        std::pop_heap(breakpoints_.begin(), stop--, later);
        const int j = stop->variable;
        slope -= std::abs(alphas_[j]) * (highs_[j] - lows_[j]);
        work += 4;
    }
    auto move_prices = [&](double length) {
        for (int j = 0; j < count_ + size_; ++j) margins_[j] += length * alphas_[j];
        margins_[out] += sign * length;
    };
    if (slope > feasible / 2) {
        move_prices(breakpoints_.empty() ? 0 : stop->ratio);
        move_prices((std::max(bound() - cutoff, 0.0) + 1e-3) / slope);
        return false;
    }
    auto size_of = [&](auto at) { return std::abs(alphas_[at->variable]); };
    for (auto at = stop; size_of(stop) < steady_pivot && at != breakpoints_.end(); ++at)
        if (size_of(at) > size_of(stop)) stop = at;

    std::vector<double> change(size_);
    for (auto passed = stop + 1; passed != breakpoints_.end(); ++passed) {
        const int j = passed->variable;
        const double other_end = values_[j] == lows_[j] ? highs_[j] : lows_[j];
        add_column(change, j, other_end - std::exchange(values_[j], other_end));
    }
    move_basics(change), move_prices(stop->ratio);
    const int in = stop->variable;
    transform(in);
    const double move = (values_[out] - target) / column_[p];
    for (int q = 0; q < size_; ++q) values_[basis_[q]] -= move * column_[q];
    values_[in] += move, values_[out] = target, margins_[in] = 0;
    exchange(p, in);
    return true;
}

bool Simplex::solve(double cutoff, int most_pivots, const Budget& budget) {
    for (int pivots = 0; pivots < most_pivots; ++pivots) {
        if (pivots % 4 == 0 && bound() < cutoff) return false;
        if (pivots % 16 == 15 && budget.expired()) return false;
        const int p = leaving();
        if (p < 0) return true;
        if (!step(p, cutoff)) return false;
    }
    return false;
}

}  // namespace cyclepack::rings
