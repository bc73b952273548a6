#include "bindings/arrays.h"

void cyclepack::bind_engines(nb::module_&) {}
