// Bindings of the searches for one submatrix.
#include "single/single.hpp"
#include "bindings.hpp"
#include "single/cell_prices.hpp"

namespace mssm::bindings {

void bind_single(nb::module_& module) {
    nb::enum_<Strategy>(module, "Strategy")
        .value("automatic", Strategy::automatic)
        .value("chord", Strategy::chord)
        .value("semidefinite", Strategy::semidefinite)
        .value("cell_cuts", Strategy::cell_cuts);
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

    nb::class_<PriceSettings, Settings>(module, "PriceSettings")
        .def(nb::init<>())
        .def_rw("k", &PriceSettings::k)
        .def_rw("incumbent", &PriceSettings::incumbent);
    nb::class_<PricedBound>(module, "PricedBound")
        .def_ro("bound", &PricedBound::bound)
        .def_ro("single", &PricedBound::single)
        .def_ro("steps", &PricedBound::steps)
        .def_ro("rank", &PricedBound::rank);
    module.def("cell_prices", [](const Output& prices, const Matrix& matrix, const PriceSettings& settings,
                                 double seconds, const nb::callable& poll) {
        return with_polling(seconds, poll, [&](Control& control) {
            return cell_prices(view_of(matrix), settings, prices.data(), control);
        });
    });
}

}  // namespace mssm::bindings
