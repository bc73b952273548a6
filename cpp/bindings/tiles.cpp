#include "bindings/arrays.h"

namespace cyclepack {

void bind_tiles(nb::module_&) {}

}  // namespace cyclepack
