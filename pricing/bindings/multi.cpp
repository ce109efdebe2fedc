// Bindings of the searches for K submatrices.
#include "multi/multi.hpp"
#include "bindings.hpp"

namespace mssm::bindings {

void bind_multi(nb::module_& module) {
    nb::class_<MultiSettings, Settings>(module, "MultiSettings")
        .def(nb::init<>())
        .def_rw("k", &MultiSettings::k)
        .def_rw("disjoint", &MultiSettings::disjoint)
        .def_rw("penalty", &MultiSettings::penalty)
        .def_rw("target", &MultiSettings::target);
    module.attr("MOST_IN_EXACT_COVER") = kMaxExactCoverK;
    bind_search(module, "iterated_local_search", iterated_local_search);
    bind_search(module, "ranked_search", ranked_search);
    bind_search(module, "exact_cover", exact_cover);
    bind_search(module, "cover_exhaustive", cover_exhaustive);
    bind_search(module, "cover_lns", cover_lns);
}

}  // namespace mssm::bindings
