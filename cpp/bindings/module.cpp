#include "bindings/arrays.h"
#include "budget.h"

using namespace cyclepack;

NB_MODULE(_core, module) {
    nb::class_<Budget>(module, "Budget")
        .def(nb::init<double>())
        .def("stop", &Budget::stop)
        .def("expired", &Budget::expired);
    bind_geometry(module);
    bind_engines(module);
    bind_planar(module);
}
