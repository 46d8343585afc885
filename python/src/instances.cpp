#include <algorithm>

#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Strings = std::vector<std::string>;
using Counts = std::vector<std::pair<std::string, int>>;
using BusyTimes = std::vector<std::pair<std::string, double>>;
using EntriesState = std::pair<std::string, std::vector<std::tuple<std::string, std::string, std::size_t>>>;

Instance from_matrix(const Input<double>& times, const Strings& jobs, const Strings& machines) {
  const auto owner = std::make_shared<const Input<double>>(times);
  return without_gil([&] {
    const BorrowedTimes borrowed{times.shape(0), {times.data(), times.size()}, owner};
    return to_instance(*array_table(borrowed, times.shape(1), {jobs, machines}), {}, {"times"});
  });
}

Instance from_pairs(Shape shape, const Input<int>& job, const Input<int>& machine, const Input<double>& time,
                    const Names& names) {
  std::vector<Pair> pairs(time.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) pairs[at] = {job.data()[at], machine.data()[at], time.data()[at]};
  return Instance::from_pairs(shape.jobs, shape.machines, pairs, names);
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
  std::vector<int> copies(instance.num_types());
  for (int type = 0; type < instance.num_types(); ++type) copies[type] = data.fleet.copies(type);
  nb::dict parts;
  parts["shape"] = nb::make_tuple(instance.num_jobs(), instance.num_types());
  parts["pairs"] = nb::none();
  if (!data.times.is_dense())
    parts["pairs"] = nb::make_tuple(to_array(std::move(job_of)), to_array(std::move(type_of)));
  parts["times"] = to_array(std::move(times));
  parts["jobs"] = data.facts->names.jobs;
  parts["machines"] = data.facts->names.machines;
  parts["copies"] = copies;
  parts["busy"] = data.busy;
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
      .def("with_copies", &Instance::with_copies)
      .def("with_busy", &Instance::with_busy)
      .def("with_fleet", &with_fleet)
      .def("parts", &parts_of)
      .def("to_csv", [](const Instance& self) { return to_csv(self); });
  module.def("from_matrix", &from_matrix);
  module.def("from_pairs", [](std::size_t jobs, std::size_t machines, const Input<int>& job, const Input<int>& machine,
                              const Input<double>& time, const Strings& job_names, const Strings& machine_names) {
    return without_gil([&] { return from_pairs({jobs, machines}, job, machine, time, {job_names, machine_names}); });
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
