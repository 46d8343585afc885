#include "io/table/read_table.h"

#include <cmath>
#include <utility>

#include "io/formats/format.h"
#include "io/table/from_history.h"
#include "io/table/layout/doubts.h"
#include "io/table/layout/named_columns.h"
#include "io/table/rules/add_rules.h"
#include "io/table/time_unit.h"
#include "io/table/times/repeats.h"
#include "io/table/times/run_log.h"
#include "io/table/times/unicode_twins.h"
#include "io/table/to_instance.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/quantities.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

void transpose(RawTimes& times) {
  std::vector<double> turned(times.matrix.size());
  for (std::size_t at = 0; at < turned.size(); ++at)
    turned[((at % times.columns) * times.rows) + (at / times.columns)] = times.matrix[at];
  times.matrix = std::move(turned);
  for (Pair& pair : times.pairs) std::swap(pair.job, pair.machine);
  std::swap(times.rows, times.columns);
  std::swap(times.names.jobs, times.names.machines);
}

RawTimes read_form(const TableInput& input) {
  if (input.columns.form == Columns::Form::kMatrix) return read_matrix_times(input);
  return input.columns.form == Columns::Form::kLong ? read_long_times(input) : read_wide_times(input);
}

Instance instance_of_times(RawTimes& times) {
  if (times.is_sparse) return Instance::from_pairs(times.rows, times.columns, times.pairs, std::move(times.names));
  if (!times.block.owner)
    return Instance::from_matrix(times.rows, times.columns, std::move(times.matrix), std::move(times.names));
  return Instance::from_borrowed_matrix(times.rows, times.columns, times.block.values, times.block.owner,
                                        std::move(times.names));
}

bool has_named_machines(const RawTimes& times, const Columns& columns, bool is_stated) {
  if (times.columns > 1) return true;
  if (times.names.machines.empty() || times.names.machines[0] == "M1") return false;
  if (columns.machine_column && columns.machine_keys.empty()) return true;
  return !is_stated && !columns.is_chosen && quantity_of(times.names.machines[0]) == Quantity::kName;
}

TableReading read_table(const Table& table, ReadOptions options, const Source& source, bool is_one_of_several) {
  const Columns columns = choose_columns(table, options, source);
  options.transpose = options.transpose || columns.rows_are_machines;
  const bool is_stated = table.stated_columns() != nullptr;
  const Repeats repeats = table.traits().repeats;
  const std::unique_ptr<Table> numeric = table.with_times_in(columns.time_columns);
  const bool allows_repeats = repeats != Repeats::kRefuse || !options.repeats.empty();
  const TableInput input{numeric ? *numeric : table, columns, options, source, allows_repeats, is_one_of_several};
  RawTimes times = read_form(input);
  times.keeps_bans = fills_gaps(options);
  if (times.rows == 0 && !(is_stated && (is_one_of_several || has_job_list(options))))
    judge_empty_table(table, columns, source);
  if (!is_stated && !columns.job_column && columns.column_names.empty() && !columns.is_chosen && !is_one_of_several)
    judge_bare_list(times, options, source);
  if (!is_stated && options.machine_column.empty() && !input.allows_untimed_jobs() && options.format != "long")
    judge_machine_column(times, columns, source);
  if (!is_stated && !columns.is_chosen) judge_moments(times, source);
  if (!is_stated && options.time_column.empty()) judge_sizes(columns, source);
  if (options.transpose) transpose(times);
  if (times.columns > 1 && options.cannot_run.empty() && options.setup_by.empty()) judge_zeros(times, source);
  const bool names_machines = has_named_machines(times, columns, is_stated);
  // The columns of such a format are not ones that its user has seen.
  const bool is_own_layout =
      is_stated && columns.form == Columns::Form::kLong && columns.headings.empty() && columns.machine_keys.empty();
  std::string roles = describe_roles(columns, options.transpose);
  if (is_own_layout) roles = names_machines ? "a time for each job and machine" : "one time a job";
  if (options.rates) roles += ", as rates";
  return {std::move(times),
          repeats,
          table.traits().format,
          std::move(roles),
          names_machines,
          names_machines && columns.machine_column.has_value(),
          read_labels(input),
          read_rule_facts(input),
          options.rates || options.transpose ? 0 : seconds_per_unit(table, columns)};
}

}  // namespace

void check_read_options(const ReadOptions& options) {
  check_format_name(options.format);
  parse_repeats(options.repeats);
  check_rule_options(options);
  if (options.decimal && options.decimal != '.' && options.decimal != ',')
    throw InputError("the decimal mark must be a point or a comma");
  if (!options.size_column.empty() && !options.rates) throw InputError("⟦--size-column⟧ needs ⟦--rates⟧");
  if (!options.size_column.empty() && options.transpose)
    throw InputError("⟦--size-column⟧ needs a row a job, so it cannot go with ⟦--transpose⟧");
  if (options.listed_jobs && !options.job_list.empty()) throw InputError("give job_list or listed_jobs, not both");
  if (options.expected_makespan && !(*options.expected_makespan > 0)) throw InputError("the deadline must be above 0");
  NameIndex named;
  for (const auto& [name, speed] : options.speed) {
    if (name.empty() || !(speed > 0 && std::isfinite(speed)))
      throw InputError(
          fmt::format("⟦--speed⟧: {} needs a name, and a speed above 0", quote(fmt::format("{}={}", name, speed))));
    if (const int known = named.size(); named.find_or_add(name) < known)
      throw InputError(fmt::format("⟦--speed⟧: {} is named twice", quote(name)));
  }
}

TableReading read_file_times(std::string bytes, const ReadOptions& options, const Source& source,
                             bool is_one_of_several) {
  InputFile file{std::move(bytes), source, Content::kTimes, options};
  return read_table(*open_table(file), options, source, is_one_of_several);
}

Instance instance_of_reading(TableReading reading, const ReadOptions& options, const Source& source) {
  RawTimes& times = reading.times;
  join_unicode_twins(times, source);
  const std::size_t measured = times.pairs.size();
  const Repeats repeats = parse_repeats(options.repeats).value_or(reading.repeats);
  combine_repeats(times, repeats);
  if (times.pairs.size() < measured) {
    const std::string_view by_default = repeats == Repeats::kSum ? "sum" : "latest";
    reading.roles += fmt::format("; of repeats, the {}", options.repeats.empty() ? by_default : options.repeats);
  }
  settle_unmeasured(times, options, source);
  if (is_part_of_name(options.group_by)) take_container_times(times, std::vector(times.rows, true));
  if (options.shape && (options.shape->jobs != times.rows || options.shape->machines != times.columns)) {
    source.fail(0, fmt::format("⟦--shape⟧ says {}x{}, but the file holds {}x{}", options.shape->jobs,
                               options.shape->machines, times.rows, times.columns));
  }
  if (times.rows == 0 && !has_job_list(options)) source.warn(0, "there are no jobs under the header");
  const Instance instance =
      fills_gaps(options)
          ? instance_of_history(reading, options, source)
          : with_labels_of(source.blame(0, [&] { return instance_of_times(times); }), reading, options, source);
  if (options.on_understood)
    options.on_understood(fmt::format("{}: {}", reading.format.empty() ? "a table" : reading.format, reading.roles));
  FleetOptions fleet = options.fleet;
  if (!fleet.count) fleet.count = times.copies;
  InstanceData data = data_of(instance);
  data.seconds_per_unit = reading.seconds_per_unit;
  return with_fleet(instance_of(std::move(data)), fleet);
}

Instance to_instance(const Table& table, const ReadOptions& options, const Source& source) {
  check_read_options(options);
  const Columns* stated = table.stated_columns();
  const bool is_as_it_stands = !options.transpose && !options.shape && !options.rates && options.cannot_run.empty() &&
                               !names_columns(options) && !fills_gaps(options) && options.group_by.empty() &&
                               !asks_for_rules(options);
  if (const BorrowedTimes* borrowed = table.borrowed_times();
      borrowed != nullptr && stated != nullptr && is_as_it_stands && options.repeats.empty()) {
    return with_fleet(Instance::from_borrowed_matrix(borrowed->rows, stated->width, borrowed->values, borrowed->owner,
                                                     {stated->row_names, stated->column_names}),
                      options.fleet);
  }
  return instance_of_reading(read_table(table, options, source, false), options, source);
}

Instance parse_instance(std::string bytes, const std::string& source, const ReadOptions& options) {
  check_read_options(options);
  const Source from{source, options.on_warning};
  // Not through to_instance(), so that the file's memory is freed before the instance takes its own.
  TableReading reading = read_file_times(std::move(bytes), options, from, false);
  return instance_of_reading(std::move(reading), options, from);
}

}  // namespace loadstone
