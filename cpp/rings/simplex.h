// The dual simplex method with a dense inverse, for the few hundred rows of an end game. Every
// variable lies between two bounds, so any basis will do to start from. It only suggests prices.
#pragma once

#include "engine/budget.h"
#include "model/graph.h"

namespace cyclepack::rings {

class Simplex {
public:
    // Column j gains gains[j], and holds the rows columns[j], with repeats. Its share is from 0 to
    // 1. The variables are the shares, and then what is held of each row.
    Simplex(const Packing& columns, std::span<const double> gains, std::span<const double> lows,
            std::span<const double> highs, std::span<const uint8_t> basic);

    // Stops early once the bound is under `cutoff`, which it also reaches if there is no solution.
    // Returns whether the shares are optimal.
    bool solve(double cutoff, int most_pivots, const Budget&);
    void restrict(int row, double low, double high);

    double bound() const;
    double price(int row) const { return margins_[count_ + row]; }
    double share(int column) const { return values_[column]; }
    double held(int row) const { return values_[count_ + row]; }
    const std::vector<uint8_t>& basic() const { return basic_; }

    int64_t work = 0;

private:
    struct Breakpoint {
        double ratio;
        int32_t variable;
    };

    double* inverse_row(int p) { return inverse_.data() + size_t(p) * size_t(size_); }
    void transform(int variable);
    void exchange(int p, int variable);
    void add_column(std::vector<double>& to, int variable, double times) const;
    void move_basics(const std::vector<double>& change);
    int leaving() const;
    bool step(int p, double cutoff);

    const Packing* columns_;
    int count_, size_;
    std::vector<double> lows_, highs_, values_, margins_;
    std::vector<uint8_t> basic_;
    std::vector<int32_t> basis_;
    std::vector<double> inverse_, norms_, column_, alphas_;
    std::vector<Breakpoint> breakpoints_;
};

}  // namespace cyclepack::rings
