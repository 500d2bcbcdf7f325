#include <nanobind/stl/optional.h>

#include "arrays.hpp"
#include "connectivity.hpp"
#include "learner.hpp"

NB_MODULE(cycles, module) {
    nb::set_leak_warnings(false);  // an abandoned engine may outlive the module
    module.def("is_biconnected", [](int n, Input<int32_t> edges) {
        return released([&] { return is_biconnected(edges_of(n, edges)); });
    });
    module.def("is_strongly_connected", [](int n, Input<int32_t> edges) {
        return released([&] { return is_strongly_connected(edges_of(n, edges)); });
    });
    nb::class_<Learner>(module, "Learner")
        .def("__init__",
             [](Learner* learner, int n, Input<int32_t> edges, uint64_t seed) {
                 released([&] { new (learner) Learner(edges_of(n, edges), seed); });
             })
        .def("run",
             [](Learner& learner, int64_t work, int patience, double decay, Input<uint8_t> stop) {
                 return released([&] { return learner.run(work, patience, decay, {stop.data()}); });
             })
        .def("confine",
             [](Learner& learner, Input<bool> allowed) {
                 learner.confine(sized(allowed, learner.size()));
             })
        .def("chosen", [](Learner& learner) { return to_numpy_as<bool>(learner.chosen()); })
        .def_prop_ro("work", &Learner::work)
        .def_prop_ro("conflicts", &Learner::conflicts);
}
