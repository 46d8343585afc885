#include "bindings.h"
#include "internal.h"

namespace nb = nanobind;

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);  // Worker threads may hold instances when the interpreter exits.
  module.attr("version") = LOADSTONE_VERSION;
  nb::register_exception_translator([](const std::exception_ptr& failure, void* /*payload*/) {
    try {
      std::rethrow_exception(failure);
    } catch (const loadstone::InputError& error) {
      PyErr_SetString(PyExc_ValueError, loadstone::escape_controls(error.what()).c_str());
    } catch (const loadstone::OutputError& error) {
      PyErr_SetString(PyExc_OSError, error.what());
    }
  });
  loadstone::python::bind_options(module);
  loadstone::python::bind_instances(module);
  loadstone::python::bind_reading(module);
  loadstone::python::bind_sharding(module);
  loadstone::python::bind_solving(module);
}
