// Rows of residues modulo 2 or 3, as planes of bits.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

namespace cyclepack {

// Sixty-four residues: `ones` marks those that are 1, and `twos` those that are 2.
template <int divisor>
struct Residues;

template <>
struct Residues<2> {
    uint64_t ones = 0;
    static constexpr uint64_t twos = 0;

    Residues operator+(Residues other) const { return {ones ^ other.ones}; }
    Residues times(int) const { return *this; }
};

template <>
struct Residues<3> {
    uint64_t ones = 0, twos = 0;

    Residues operator+(Residues other) const {
        const uint64_t differ = (ones | other.twos) ^ (twos | other.ones);
        return {(twos | other.twos) ^ differ, (ones | other.ones) ^ differ};
    }
    Residues times(int factor) const { return factor == 1 ? *this : Residues{twos, ones}; }
};

template <class Word>
int residue_at(const Word* row, size_t column) {
    const Word word = row[column / 64];
    return int(word.ones >> column % 64 & 1) + 2 * int(word.twos >> column % 64 & 1);
}

template <class Word>
void raise_at(Word* row, size_t column) {
    row[column / 64] = row[column / 64] + Word{uint64_t(1) << column % 64};
}

// The sum of the residues, each times its weight.
template <class Word>
float weighed(Word word, const float* weights) {
    float sum = 0;
    for (uint64_t bits = word.ones; bits; bits &= bits - 1) sum += weights[std::countr_zero(bits)];
    for (uint64_t bits = word.twos; bits; bits &= bits - 1)
        sum += 2 * weights[std::countr_zero(bits)];
    return sum;
}

}  // namespace cyclepack
