#include <loadstone/balance.h>

#include "bindings.h"

namespace loadstone::python {
namespace {

template <typename T>
using MaybeInput = std::optional<Input<T>>;

template <typename T>
std::vector<T> entries_of(const MaybeInput<T>& array) {
  return array ? to_vector(*array) : std::vector<T>{};
}

/// The caller makes `result`, since NumPy does that faster than it adopts an array of ours.
void balance_into(const nb::ndarray<std::int64_t, nb::c_contig, nb::device::cpu>& result, const Input<double>& weights,
                  int parts, const MaybeInput<std::int64_t>& max_jobs, const MaybeInput<double>& sizes,
                  const MaybeInput<double>& capacity, const MaybeInput<std::int64_t>& apart,
                  const MaybeInput<std::int64_t>& previous, double effort) {
  if (result.size() != weights.size()) throw InputError("the result must have the shape of the weights");
  // Copies, since another thread may change the arrays after they are checked.
  const std::vector<double> own_weights = to_vector(weights);
  const BalanceOptions options{.max_jobs = entries_of(max_jobs),
                               .sizes = entries_of(sizes),
                               .capacity = entries_of(capacity),
                               .apart = entries_of(apart),
                               .previous = entries_of(previous),
                               .effort = effort,
                               .rows = weights.ndim() == 2 ? weights.shape(0) : 1};
  std::ranges::copy(without_gil([&] { return balance(own_weights, parts, options); }), result.data());
}

/// The bits of a tensor of a type that NumPy lacks, and DLPack's code for that type.
std::tuple<nb::object, int> bits_of_tensor(const nb::ndarray<nb::ro, nb::device::cpu>& tensor) {
  const nb::dlpack::dtype type = tensor.dtype();
  if (type.lanes != 1 || type.bits % 8 != 0) throw nb::type_error("a tensor of packed numbers cannot be read");
  std::vector<std::size_t> shape(tensor.ndim());
  for (std::size_t axis = 0; axis < shape.size(); ++axis) shape[axis] = tensor.shape(axis);
  const nb::dlpack::dtype bits{static_cast<std::uint8_t>(nb::dlpack::dtype_code::UInt), type.bits, 1};
  nb::ndarray<nb::numpy, nb::ro> view(tensor.data(), shape.size(), shape.data(), {}, tensor.stride_ptr(), bits);
  return {view.cast(nb::rv_policy::copy), type.code};
}

}  // namespace

void bind_balancing(nb::module_& module) {
  module.def("balance_into", &balance_into, nb::arg().noconvert(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg().none(), nb::arg());
  module.def("bits_of_tensor", &bits_of_tensor);
}

}  // namespace loadstone::python
