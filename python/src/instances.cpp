#include <algorithm>

#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Strings = std::vector<std::string>;
using Counts = std::vector<std::pair<std::string, int>>;
using BusyTimes = std::vector<std::pair<std::string, double>>;
using FitFields = std::tuple<std::size_t, std::size_t, double, double>;
using EntriesState = std::pair<std::string, std::vector<std::tuple<std::string, std::string, std::size_t>>>;

Instance from_matrix(const Input<double>& times, const Strings& jobs, const Strings& machines) {
  const auto owner = std::make_shared<const Input<double>>(times);
  return without_gil([&] {
    const BorrowedTimes borrowed{times.shape(0), {times.data(), times.size()}, owner};
    return to_instance(*array_table(borrowed, times.shape(1), {jobs, machines}), {}, {"times"});
  });
}

std::optional<FitFields> fit_fields(const Instance& instance) {
  const std::optional<EstimateFit> fit = instance.fit();
  return fit ? std::optional(FitFields{fit->measured, fit->held_out, fit->median_error, fit->p90_error}) : std::nullopt;
}

Instance with_estimate_fields(const Instance& instance, std::vector<std::pair<int, int>> pairs,
                              const std::optional<FitFields>& fit) {
  Estimates estimates{std::move(pairs), {}};
  if (fit) estimates.fit = {std::get<0>(*fit), std::get<1>(*fit), std::get<2>(*fit), std::get<3>(*fit)};
  return with_estimates(instance, std::move(estimates));
}

/// All that rebuilds the instance with the same storage, so that a work limit gives the same result after pickling.
nb::dict parts_of(const Instance& instance) {
  const InstanceData& data = data_of(instance);
  std::vector<int> job_of;
  std::vector<int> type_of;
  std::vector<double> times;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    const Row row = data.times.row(job);
    times.insert(times.end(), row.time, row.time + row.size);
    if (data.times.is_dense()) continue;
    job_of.resize(times.size(), job);
    type_of.insert(type_of.end(), row.type, row.type + row.size);
  }
  nb::dict parts;
  parts["shape"] = nb::make_tuple(instance.num_jobs(), instance.num_types());
  parts["pairs"] = nb::none();
  if (!data.times.is_dense())
    parts["pairs"] = nb::make_tuple(to_array(std::move(job_of)), to_array(std::move(type_of)));
  parts["times"] = to_array(std::move(times));
  parts["jobs"] = data.facts->names.jobs;
  parts["machines"] = data.facts->names.machines;
  parts["copies"] = copies_of(instance);
  parts["busy"] = data.busy;
  parts["seconds_per_unit"] = data.seconds_per_unit;
  parts["estimated"] = data.estimates ? data.estimates->pairs : std::vector<std::pair<int, int>>();
  return parts;
}

template <typename Get>
auto listed(int count, const Get& get) {
  std::vector<decltype(get(0))> values(count);
  for (int at = 0; at < count; ++at) values[at] = get(at);
  return values;
}

void bind_instance(nb::module_& module) {
  nb::class_<FleetOptions>(module, "Fleet")
      .def(nb::init<std::optional<int>, Counts, BusyTimes>(), nb::arg("count").none(), nb::arg("counts"),
           nb::arg("busy"));
  nb::class_<Instance>(module, "Instance")
      .def_prop_ro("num_jobs", &Instance::num_jobs)
      .def_prop_ro("num_machines", &Instance::num_machines)
      .def("time", &Instance::time)
      .def("job_name", &Instance::job_name)
      .def("machine_name", &Instance::machine_name)
      .def("busy", [](const Instance& self) { return to_array(data_of(self).busy); })
      .def("types",
           [](const Instance& self) {
             return to_array(listed(self.num_machines(), [&](int at) { return self.type_of(at); }));
           })
      .def("type_names",
           [](const Instance& self) { return listed(self.num_types(), [&](int at) { return self.type_name(at); }); })
      .def("copies", &copies_of)
      .def("groups",
           [](const Instance& self) {
             return listed(self.num_groups() > 0 ? self.num_jobs() : 0, [&](int at) { return self.group_name(at); });
           })
      .def("has_estimates", &Instance::has_estimates)
      .def("has_rules", &Instance::has_rules)
      .def("is_estimated", &Instance::is_estimated)
      .def("fit", &fit_fields)
      .def("with_groups", &Instance::with_groups)
      .def("with_estimates", &with_estimate_fields, nb::arg(), nb::arg().none())
      .def("with_copies", &Instance::with_copies)
      .def("with_busy", &Instance::with_busy)
      .def("with_fleet", &with_fleet)
      .def("with_unit",
           [](const Instance& self, double seconds) {
             InstanceData data = data_of(self);
             data.seconds_per_unit = seconds;
             return instance_of(std::move(data));
           })
      .def("parts", &parts_of)
      .def("to_csv", [](const Instance& self) { return to_csv(self); });
  module.def("from_matrix", &from_matrix);
  module.def("from_pairs", [](std::size_t jobs, std::size_t machines, const Input<int>& job, const Input<int>& machine,
                              const Input<double>& time, const Strings& job_names, const Strings& machine_names) {
    return without_gil(
        [&] { return Instance::from_pairs(jobs, machines, to_pairs(job, machine, time), {job_names, machine_names}); });
  });
  module.def("generate",
             [](std::string_view family, std::size_t jobs, std::size_t machines, std::uint64_t seed, std::int64_t min,
                std::int64_t max) { return generate({parse_family(family), jobs, machines, seed, min, max}); });
}

void bind_assignments(nb::module_& module) {
  nb::class_<PartialAssignment>(module, "Partial")
      .def("__init__", [](PartialAssignment* self,
                          const Input<int>& machines) { new (self) PartialAssignment{to_vector(machines)}; })
      .def("machines", [](const PartialAssignment& self) { return to_array(self.machine); });
  nb::class_<Entries>(module, "Entries")
      .def("__init__",
           [](Entries* self, const std::string& source, const Strings& jobs, const Strings& machines) {
             new (self) Entries{source};
             for (std::size_t at = 0; at < std::min(jobs.size(), machines.size()); ++at)
               self->rows.push_back({jobs[at], machines[at]});
           })
      .def("__getstate__",
           [](const Entries& self) {
             EntriesState state{self.source, {}};
             for (const Entry& entry : self.rows) state.second.emplace_back(entry.job, entry.machine, entry.line);
             return state;
           })
      .def("__setstate__", [](Entries* self, const EntriesState& state) {
        new (self) Entries{state.first};
        for (const auto& [job, machine, line] : state.second) self->rows.push_back({job, machine, line});
      });
  module.def("read_entries", &read_entries);
  module.def("open_fleet",
             [](const Instance& instance, const FleetOptions& fleet, const std::vector<Entries>& entries) {
               OpenFleet open = open_fleet(instance, fleet, entries);
               return std::pair(std::move(open.instance), std::move(open.fixed_types));
             });
  module.def("to_prediction", &to_prediction);
  module.def("to_pins", &to_pins);
  module.def("to_schedule",
             [](const Instance& instance, const Entries& entries) { return to_array(to_schedule(instance, entries)); });
  module.def("check", [](const Instance& instance, const Entries& entries, const PartialAssignment& pins) {
    const Verdict verdict = without_gil([&] { return check_pinned(instance, entries, pins); });
    return nb::make_tuple(verdict.faults, verdict.makespan, to_array(verdict.loads), to_array(verdict.jobs));
  });
}

}  // namespace

void bind_instances(nb::module_& module) {
  bind_instance(module);
  bind_assignments(module);
}

}  // namespace loadstone::python
