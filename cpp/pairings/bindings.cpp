#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "pairings.hpp"

namespace {

// For each border vertex, the least and then the most degree that it has in any state.
std::vector<Bytes> degree_range(const Pairings& table) {
    Bytes least(table.width, 2), most(table.width, 0);
    for (size_t at = 0; at < table.states.size(); at += table.width)
        for (int i = 0; i < table.width; ++i) {
            uint8_t code = table.states[at + i], degree = (code != kUnused) + (code == kPassed);
            least[i] = std::min(least[i], degree), most[i] = std::max(most[i], degree);
        }
    return {least, most};
}

}  // namespace

NB_MODULE(pairings, module) {
    nb::set_leak_warnings(false);  // an abandoned engine may outlive the module
    module.attr("WIDEST") = kWidest;
    nb::class_<Pairings>(module, "Pairings")
        .def_static("of_edge", [] { return Pairings{2, {kUnused, kUnused, 1, 0}, {0, 0, 0, 0}}; })
        .def("__len__", &Pairings::size)
        .def("degree_range", degree_range)
        .def("take_sources", [](Pairings& table) {
            Bytes().swap(table.states);
            return to_numpy(std::move(table.sources));
        });
    module.def("join", [](const Pairings& left, const Pairings& right, Bytes left_numbers,
                          Bytes right_numbers, Bytes least, Bytes most, int width, bool spanning,
                          size_t most_states, int64_t most_work, Input<uint8_t> stop) {
        Seam seam{left_numbers, right_numbers, least, most, width, spanning};
        int64_t work = 0;
        auto run = [&] { return join(left, right, seam, most_states, most_work, work, {stop.data()}); };
        // Taking the GIL back can cost more than a small join.
        auto table = left.size() * right.size() < 10000 ? run() : released(run);
        return nb::make_tuple(table ? nb::cast(std::move(*table)) : nb::none(), work);
    });
}
