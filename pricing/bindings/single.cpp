// Bindings of the searches for one submatrix.
#include "single/single.hpp"
#include "bindings.hpp"

namespace mssm::bindings {

void bind_single(nb::module_& module) {
    nb::enum_<Strategy>(module, "Strategy")
        .value("automatic", Strategy::automatic)
        .value("chord", Strategy::chord)
        .value("semidefinite", Strategy::semidefinite);
    nb::class_<SingleSettings, Settings>(module, "SingleSettings")
        .def(nb::init<>())
        .def_rw("cutoff", &SingleSettings::cutoff)
        .def_rw("keep", &SingleSettings::keep)
        .def_rw("strategy", &SingleSettings::strategy)
        .def_rw("heuristics", &SingleSettings::heuristics)
        .def_rw("ranked", &SingleSettings::ranked);
    bind_search(module, "exact", exact);
    bind_search(module, "local_search", local_search);
    bind_search(module, "cpgc", cpgc);
    bind_search(module, "cp_lns0", cp_lns0);
    bind_search(module, "cp_lns", cp_lns);
    bind_search(module, "base_ub", base_ub);
    bind_search(module, "new_ub", new_ub);
}

}  // namespace mssm::bindings
