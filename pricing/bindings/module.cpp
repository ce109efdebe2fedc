// The compiled module. It converts arguments and releases the GIL; mssm_mp/engine checks and documents them.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/vector.h>

#include "master/first_order.hpp"
#include "multi/multi.hpp"
#include "simd/kernels.hpp"
#include "single/single.hpp"

namespace nb = nanobind;
using namespace mssm;

namespace {

using Matrix = nb::ndarray<const double, nb::ndim<2>, nb::device::cpu>;
using Input = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::c_contig, nb::device::cpu>;

Weights view_of(const Matrix& matrix) {
    return {matrix.data(), static_cast<int>(matrix.shape(0)), static_cast<int>(matrix.shape(1)),
            static_cast<std::ptrdiff_t>(matrix.stride(0)), static_cast<std::ptrdiff_t>(matrix.stride(1))};
}

template <class Own>
void bind_search(nb::module_& module, const char* name,
                 Found (*search)(const Weights&, const Own&, Control&)) {
    module.def(name,
               [search](const Matrix& matrix, const Own& settings, double seconds, const nb::callable& poll) {
                   const nb::gil_scoped_release release;
                   Control control(seconds, [&](double objective, double bound) {
                       const nb::gil_scoped_acquire acquire;
                       return nb::cast<bool>(poll(objective, bound));
                   });
                   return search(view_of(matrix), settings, control);
               });
}

}  // namespace

NB_MODULE(_native, module) {
    module.def("instruction_set", [] { return kernels().name; });

    nb::class_<Block>(module, "Block")
        .def(nb::init<std::vector<int>, std::vector<int>>())
        .def_ro("rows", &Block::rows)
        .def_ro("columns", &Block::columns);
    nb::class_<Found>(module, "Found")
        .def_ro("blocks", &Found::blocks)
        .def_ro("bound", &Found::bound)
        .def_ro("nodes", &Found::nodes)
        .def_ro("complete", &Found::complete);
    nb::class_<Settings>(module, "Settings")
        .def("limit_sizes",
             [](Settings& settings, int min_rows, int max_rows, int min_columns, int max_columns) {
                 settings.limits = {{min_rows, max_rows}, {min_columns, max_columns}};
             })
        .def_rw("gap", &Settings::gap)
        .def_rw("threads", &Settings::threads)
        .def_rw("seed", &Settings::seed)
        .def_rw("node_limit", &Settings::node_limit)
        .def_rw("start", &Settings::start);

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

    nb::class_<MultiSettings, Settings>(module, "MultiSettings")
        .def(nb::init<>())
        .def_rw("k", &MultiSettings::k)
        .def_rw("disjoint", &MultiSettings::disjoint)
        .def_rw("penalty", &MultiSettings::penalty)
        .def_rw("target", &MultiSettings::target);
    module.attr("MOST_IN_EXACT_COVER") = kMostInExactCover;
    bind_search(module, "pattern_search", pattern_search);
    bind_search(module, "exact_cover", exact_cover);
    bind_search(module, "cover_exhaustive", cover_exhaustive);
    bind_search(module, "cover_lns", cover_lns);

    module.attr("PADDING") = kPadding;
    module.def("improve_packing", [](const Input& weights, const Input& caps, const Input& masses,
                                     std::vector<std::vector<int>> sets, int reserved, double slots,
                                     const Output& shares, const Output& levels, const Output& prices,
                                     double slot_price, int steps) {
        const nb::gil_scoped_release release;
        improve_packing({weights.data(), caps.data(), masses.data(), static_cast<int>(weights.shape(0)),
                         static_cast<int>(weights.shape(1)), std::move(sets), reserved, slots},
                        {shares.data(), levels.data(), prices.data(), &slot_price}, steps);
        return slot_price;
    });
}
