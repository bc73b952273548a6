#include <stdexcept>

#include "problems/cycle_rules.h"
#include "problems/deletion_rules.h"

namespace cyclepack {

Items make_items(const std::string& states, int least, int most, bool odd) {
    if (states == "cycles") return CycleRules::equip({least, most, odd});
    if (states == "cover") return CycleRules::equip({least, most, odd, true});
    if (states == "kept vertices") return DeletionRules::equip({least, most, odd});
    throw std::invalid_argument("unknown table states: " + states);
}

}  // namespace cyclepack
