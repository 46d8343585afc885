// Times from files and frames, through the reader.
#include "bindings.h"
#include "internal.h"
#include "interruptible.h"

namespace loadstone::python {
namespace {

using Words = std::vector<std::string>;
using FrameNumbers = nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>;
/// The heading, and the fields of Column in _columns.py.
using GivenColumn =
    std::tuple<std::string, std::optional<FrameNumbers>, bool, std::optional<Input<std::int32_t>>, Words>;

/// In ticks of the steady clock.
std::optional<std::int64_t> estimate_until(const std::string& algorithm, std::optional<double> seconds,
                                           bool has_work_limit) {
  Options options;
  options.algorithm = parse_algorithm(algorithm);
  options.time_limit_seconds = seconds;
  if (has_work_limit) options.work_limit = 1;
  const auto end = end_of_estimating(options);
  return end ? std::optional<std::int64_t>(end->time_since_epoch().count()) : std::nullopt;
}

/// The instance, the warnings, and how the input was understood.
using Outcome = std::tuple<Instance, Words, std::string>;

/// After Ctrl-C `read` outlives the call, so it captures by value.
Outcome read_with(const nb::dict& given, std::function<Instance(const ReadOptions&)> read) {
  auto work = [asked = options_for_call(given), read = std::move(read)](std::stop_token stop_token) -> Outcome {
    Words warnings;
    std::string understood;
    ReadOptions options = asked;
    options.stop_token = std::move(stop_token);
    options.on_warning = [&](const std::string& warning) { warnings.push_back(escape_controls(warning)); };
    options.on_understood = [&](const std::string& line) { understood = line; };
    Instance instance = read(options);
    return {std::move(instance), std::move(warnings), std::move(understood)};
  };
  const nb::object should_stop = given["should_stop"];
  return run_interruptibly<Outcome>(std::move(work),
                                    [&] { return !should_stop.is_none() && nb::cast<bool>(should_stop()); });
}

/// Paths are taken as such, since a file's name need not be UTF-8.
Words spelt_out(const std::vector<std::filesystem::path>& paths) {
  Words words(paths.size());
  std::ranges::transform(paths, words.begin(), [](const std::filesystem::path& path) { return path.string(); });
  return words;
}

auto read_files(const std::vector<std::filesystem::path>& paths, const nb::dict& given) {
  const auto read = nb::cast<bool>(given["may_be_missing"]) ? read_history_if_any : read_instance_files;
  return read_with(given,
                   [read, words = spelt_out(paths)](const ReadOptions& options) { return read(words, options); });
}

auto read_history(std::size_t jobs, std::size_t machines, const Input<int>& job, const Input<int>& machine,
                  const Input<double>& time, const Words& job_names, const Words& machine_names,
                  const nb::dict& given) {
  return read_with(given, [=](const ReadOptions& options) {
    return from_history({jobs, machines}, to_pairs(job, machine, time), {job_names, machine_names}, options);
  });
}

auto read_frame(std::vector<GivenColumn> given_columns, std::size_t rows, const nb::dict& given) {
  std::vector<FrameColumn> columns;
  columns.reserve(given_columns.size());
  for (auto& [heading, numbers, is_whole, codes, texts] : given_columns) {
    if ((numbers && numbers->size() < rows) || (codes && codes->size() < rows))
      throw InputError("the frame's columns differ in length");
    columns.push_back({.heading = heading,
                       .numbers = numbers ? numbers->data() : nullptr,
                       .stride = numbers ? numbers->stride(0) : 1,
                       .is_whole = is_whole,
                       .codes = codes ? codes->data() : nullptr,
                       .texts = std::move(texts)});
  }
  // The columns point into the given arrays.
  return read_with(given,
                   [rows, columns = std::move(columns), arrays = std::move(given_columns)](const ReadOptions& options) {
                     return to_instance(*frame_table(columns, rows), options, {"the DataFrame", options.on_warning});
                   });
}

}  // namespace

void bind_reading(nb::module_& module) {
  module.def("read_files", &read_files);
  module.def("read_history", &read_history);
  module.def("read_frame", &read_frame);
  module.def("estimate_until", &estimate_until, nb::arg(), nb::arg().none(), nb::arg());
  module.def("list_files",
             [](const std::vector<std::filesystem::path>& paths) { return list_instance_files(spelt_out(paths)); });
  module.def("parse_time", &parse_time);
  module.def("is_time_like", [](std::string_view cell) { return is_time_like(trim(cell)); });
  module.def("heads_machines", [](std::string_view cell) { return heading_of(cell) == Heading::kMachine; });
  module.def("is_plain_frame", &is_plain_frame);
}

}  // namespace loadstone::python
