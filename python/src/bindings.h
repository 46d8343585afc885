#pragma once

// The private half of the Python package: plain values in, plain values out. python/loadstone gives it its face.

#include <loadstone/loadstone.h>
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <memory>
#include <span>
#include <vector>

namespace loadstone::python {

namespace nb = nanobind;

template <typename T>
using Input = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;

template <typename T>
std::vector<T> to_vector(const Input<T>& array) {
  return {array.data(), array.data() + array.size()};
}

inline std::vector<Pair> to_pairs(const Input<int>& job, const Input<int>& machine, const Input<double>& time) {
  std::vector<Pair> pairs(time.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) pairs[at] = {job.data()[at], machine.data()[at], time.data()[at]};
  return pairs;
}

template <typename T>
nb::object to_array(std::vector<T> values) {
  values.reserve(1);  // numpy wants an address even for no values.
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* kept) noexcept { delete static_cast<std::vector<T>*>(kept); });
  std::vector<T>* kept = owned.release();
  return nb::cast(nb::ndarray<nb::numpy, T>(kept->data(), {kept->size()}, owner));
}

template <typename Action>
auto without_gil(const Action& action) {
  const nb::gil_scoped_release released;
  return action();
}

template <typename T>
void take(const nb::dict& given, const char* key, T& field) {
  if (!nb::try_cast(given[key], field))
    throw InputError(std::string(key) + " cannot be " + nb::repr(given[key]).c_str());
}

/// From Reading.for_core(), which has each keyword's values as text for the command's own parsers.
ReadOptions options_for_call(const nb::dict& given);
/// Those of a solve's options that are numbers.
Options numbers_of(const nb::dict& given);

void bind_balancing(nb::module_& module);
void bind_options(nb::module_& module);
void bind_instances(nb::module_& module);
void bind_reading(nb::module_& module);
void bind_rules(nb::module_& module);
void bind_sharding(nb::module_& module);
void bind_solving(nb::module_& module);

}  // namespace loadstone::python
