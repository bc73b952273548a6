// Whole numbers of any size, with just the operations that comparing distances needs.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace cyclepack::geometry {

// Every operation works in place, so a reused Natural allocates nothing.
class Natural {
public:
    // Base 2^32, least significant first, with no leading zero.
    std::span<const uint32_t> limbs() const { return limbs_; }

    void assign(std::span<const uint32_t> limbs) { limbs_.assign(limbs.begin(), limbs.end()); }

    void swap(Natural& other) { limbs_.swap(other.limbs_); }

    // this = this * factor + addend, for a factor above 0.
    void scale(uint32_t factor, uint32_t addend = 0) {
        uint64_t carry = addend;
        for (uint32_t& limb : limbs_) {
            carry += uint64_t{limb} * factor;
            limb = static_cast<uint32_t>(carry);
            carry >>= 32;
        }
        if (carry) limbs_.push_back(static_cast<uint32_t>(carry));
    }

    void append_zeros(int digits) {
        constexpr uint32_t powers[] = {1,      10,      100,      1000,      10000,
                                       100000, 1000000, 10000000, 100000000, 1000000000};
        for (; digits > 0; digits -= 9) scale(powers[std::min(digits, 9)]);
    }

    void add(const Natural& other) {
        if (limbs_.size() < other.limbs_.size()) limbs_.resize(other.limbs_.size());
        uint64_t carry = 0;
        for (size_t i = 0; i < limbs_.size(); ++i) {
            carry += uint64_t{limbs_[i]} + other.limb(i);
            limbs_[i] = static_cast<uint32_t>(carry);
            carry >>= 32;
        }
        if (carry) limbs_.push_back(1);
    }

    // `other` must not be larger.
    void subtract(const Natural& other) {
        uint64_t borrow = 0;
        for (size_t i = 0; i < limbs_.size(); ++i) {
            const uint64_t difference = uint64_t{limbs_[i]} - other.limb(i) - borrow;
            limbs_[i] = static_cast<uint32_t>(difference);
            borrow = difference >> 63;
        }
        trim();
    }

    // Neither factor may be this number itself.
    void assign_product(const Natural& a, const Natural& b) {
        limbs_.assign(a.limbs_.size() + b.limbs_.size(), 0);
        for (size_t i = 0; i < a.limbs_.size(); ++i) {
            uint64_t carry = 0;
            for (size_t j = 0; j < b.limbs_.size(); ++j) {
                carry += uint64_t{a.limbs_[i]} * b.limbs_[j] + limbs_[i + j];
                limbs_[i + j] = static_cast<uint32_t>(carry);
                carry >>= 32;
            }
            limbs_[i + b.limbs_.size()] = static_cast<uint32_t>(carry);
        }
        trim();
    }

    std::strong_ordering operator<=>(const Natural& other) const {
        if (limbs_.size() != other.limbs_.size()) return limbs_.size() <=> other.limbs_.size();
        for (size_t i = limbs_.size(); i-- > 0;)
            if (limbs_[i] != other.limbs_[i]) return limbs_[i] <=> other.limbs_[i];
        return std::strong_ordering::equal;
    }

private:
    uint32_t limb(size_t i) const { return i < limbs_.size() ? limbs_[i] : 0; }

    void trim() {
        while (!limbs_.empty() && limbs_.back() == 0) limbs_.pop_back();
    }

    std::vector<uint32_t> limbs_;
};

}  // namespace cyclepack::geometry
