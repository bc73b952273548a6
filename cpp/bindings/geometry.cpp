#include "bindings/arrays.h"

void cyclepack::bind_geometry(nb::module_&) {}
