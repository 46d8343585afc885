#include "bindings.h"
#include "internal.h"

namespace nb = nanobind;

namespace {

PyObject* infeasible_class = nullptr;
PyObject* no_schedule_class = nullptr;

PyObject* add_exception(nb::module_& module, const std::string& name, const char* doc) {
  PyObject* added = PyErr_NewExceptionWithDoc(("loadstone." + name).c_str(), doc, PyExc_RuntimeError, nullptr);
  module.attr(name.c_str()) = nb::handle(added);
  return added;
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);  // Worker threads may hold instances when the interpreter exits.
  module.attr("version") = LOADSTONE_VERSION;
  infeasible_class = add_exception(module, "Infeasible", "Proved: no schedule keeps the rules. The message says why.");
  no_schedule_class =
      add_exception(module, "NoScheduleFound",
                    "No schedule that keeps the rules was found before the limit, and none is proved impossible.");
  nb::register_exception_translator([](const std::exception_ptr& failure, void* /*payload*/) {
    try {
      std::rethrow_exception(failure);
    } catch (const loadstone::InputError& error) {
      PyErr_SetString(PyExc_ValueError, loadstone::escape_controls(error.what()).c_str());
    } catch (const loadstone::Infeasible& error) {
      PyErr_SetString(infeasible_class, loadstone::escape_controls(error.what()).c_str());
    } catch (const loadstone::NoScheduleFound& error) {
      PyErr_SetString(no_schedule_class, loadstone::escape_controls(error.what()).c_str());
    } catch (const loadstone::OutputError& error) {
      PyErr_SetString(PyExc_OSError, error.what());
    }
  });
  loadstone::python::bind_options(module);
  loadstone::python::bind_instances(module);
  loadstone::python::bind_reading(module);
  loadstone::python::bind_rules(module);
  loadstone::python::bind_balancing(module);
  loadstone::python::bind_sharding(module);
  loadstone::python::bind_solving(module);
}
