#include <nanobind/stl/string.h>

#include "bindings/arrays.h"
#include "engine/budget.h"
#include "engine/parallel.h"
#include "model/items.h"

namespace cyclepack {
void bind_bounds(nb::module_&);
void bind_geometry(nb::module_&);
void bind_paper(nb::module_&);
void bind_reductions(nb::module_&);
void bind_heuristics(nb::module_&);
void bind_subgraphs(nb::module_&);
void bind_dp(nb::module_&);
void bind_plans(nb::module_&);
void bind_rings(nb::module_&);
void bind_tiles(nb::module_&);
}  // namespace cyclepack

using namespace cyclepack;

NB_MODULE(_core, module) {
    nb::class_<Budget>(module, "Budget")
        .def(nb::init<double>())
        .def(
            "branch", [](const Budget& whole) { return new Budget(&whole); },
            nb::rv_policy::take_ownership, nb::keep_alive<0, 1>())
        .def("stop", &Budget::stop)
        .def("expired", &Budget::expired);
    nb::class_<Crew>(module, "Crew")
        .def(nb::init<>())
        .def_static("belong_to", &Crew::belong_to, nb::arg().none())
        .def("calls", &Crew::calls)
        .def("call", &Crew::call)
        .def("stand_by", &Crew::stand_by, nb::call_guard<nb::gil_scoped_release>());
    nb::class_<Items>(module, "Items").def(nb::new_(&make_items));
    bind_bounds(module);
    bind_geometry(module);
    bind_paper(module);
    bind_reductions(module);
    bind_heuristics(module);
    bind_subgraphs(module);
    bind_dp(module);
    bind_plans(module);
    bind_rings(module);
    bind_tiles(module);
}
