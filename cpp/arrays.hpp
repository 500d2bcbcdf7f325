// NumPy arrays in and out of the native modules.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/graph.hpp"

namespace nb = nanobind;

template <class T>
using Input = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <class T>
const T* sized(const Input<T>& array, size_t size) {
    if (array.size() != size) throw std::logic_error("an array has the wrong length");
    return array.data();
}

inline Edges edges_of(int n, const Input<int32_t>& ends) {
    return {n, int(ends.size() / 2), ends.data()};
}

// Hands a vector's memory to NumPy without a copy. Needs the GIL.
template <class As, class T>
nb::object to_numpy_as(std::vector<T>&& values) {
    static_assert(sizeof(As) == sizeof(T));
    auto* owned = new std::vector<T>(std::move(values));
    owned->reserve(1);  // NumPy wants a pointer even for no elements
    nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return nb::ndarray<nb::numpy, As, nb::ndim<1>>(owned->data(), {owned->size()}, owner).cast();
}

template <class T>
nb::object to_numpy(std::vector<T>&& values) {
    return to_numpy_as<T>(std::move(values));
}

// Runs `work` with the GIL released.
template <class Work>
auto released(Work&& work) {
    nb::gil_scoped_release release;
    return work();
}
