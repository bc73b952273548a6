#include "bindings/arrays.h"

namespace cyclepack {

void bind_plans(nb::module_&) {}

}  // namespace cyclepack
