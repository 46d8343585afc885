#include "io/table/rules/setup_times.h"

#include <algorithm>
#include <cmath>

#include "base/system.h"
#include "io/table/read_table.h"
#include "io/table/times/repeats.h"
#include "io/text/name_lookup.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

TableReading read_table_of_setups(const std::filesystem::path& path, const ReadOptions& given) {
  const std::string bytes = read_bytes(path);
  ReadOptions options{
      .decimal = given.decimal, .cannot_run = given.cannot_run, .encoding = given.encoding, .threads = given.threads};
  const Source source{source_name(path), given.on_warning};
  try {
    // Nothing but this heading tells setups that are numbered from a column of times.
    options.job_column = {"setup"};
    read_file_times(bytes, options, {source.name}, true);
  } catch (const InputError& error) {
    if (std::ranges::count(error.options(), "job-column") > 0) options.job_column.clear();
  }
  return Source{"⟦--setup-times⟧, in which each setup is read as a job"}.blame(
      0, [&] { return read_file_times(bytes, options, source, true); });
}

std::vector<SetupTime> read_setup_times(const std::filesystem::path& path, const ReadOptions& options) {
  TableReading reading = read_table_of_setups(path, options);
  RawTimes& times = reading.times;
  if (times.names.jobs.empty() && times.rows > 0)
    Source{source_name(path)}.fail(0, "no column names the setups; head one 'setup'");
  combine_repeats(times, reading.repeats);
  make_sparse(times);
  const bool is_for_all = times.columns == 1 && !reading.states_machines;
  const auto type = [&](std::size_t at) { return is_for_all ? "" : name_or_number(times.names.machines, at, 'M'); };
  std::vector<SetupTime> listed;
  listed.reserve(times.columns + times.pairs.size());
  // A type that can do no setup has a column all the same.
  for (std::size_t column = 0; column < times.columns; ++column) listed.push_back({"", kCannotRun, type(column)});
  for (const Pair& pair : times.pairs) listed.push_back({times.names.jobs[pair.job], pair.time, type(pair.machine)});
  return listed;
}

/// Each type's place among the types that the times name, or kAbsent.
std::vector<int> find_types(const NameIndex& named, const Instance& instance, const Source* must_name_all) {
  NameLookup lookup(named.size(), [&](int at) { return std::string(named.name(at)); });
  std::vector<int> places(instance.num_types());
  for (int type = 0; type < instance.num_types(); ++type) {
    const std::string name = instance.type_name(type);
    places[type] = lookup.find(name);
    if (places[type] == NameLookup::kAbsent && must_name_all != nullptr && named.find("") == NameIndex::kAbsent)
      must_name_all->fail(0, fmt::format("the setups have no times on {}{}", quote(name), lookup.hint(name)));
  }
  return places;
}

/// A history may not have seen a setup on every type, and the longest time stands in. In a table, a gap forbids.
void take_setup_times(std::vector<Setup>& setups, const Instance& instance, std::span<const SetupTime> times,
                      const Source& source, bool is_history) {
  NameIndex names;
  NameIndex types;
  std::vector<std::vector<std::pair<int, double>>> rows;
  for (const SetupTime& time : times) {
    const int row = names.find_or_add(time.setup);
    rows.resize(names.size());
    rows[row].emplace_back(types.find_or_add(time.type), time.time);
  }
  NameLookup lookup(names.size(), [&](int at) { return std::string(names.name(at)); });
  const std::vector<int> places = find_types(types, instance, is_history || types.size() == 0 ? nullptr : &source);
  const int all = types.find("");
  std::vector<double> by_place(types.size(), kUnmeasured);
  for (Setup& setup : setups) {
    const int row = lookup.find(setup.name);
    if (row == NameLookup::kAbsent) {
      source.fail(0, fmt::format("the setup {}, which job {} needs, has no time{}", quote(setup.name),
                                 quote(instance.job_name(setup.jobs.front())), lookup.hint(setup.name)));
    }
    for (const auto& [place, time] : rows[row]) by_place[place] = time;
    double otherwise = is_history ? 0 : kCannotRun;
    for (const auto& [place, time] : rows[row]) otherwise = std::max(otherwise, by_place[place]);
    const auto time_at = [&](int place, double gap) {
      return place < 0 || std::isnan(by_place[place]) ? gap : by_place[place];
    };
    setup.time.clear();
    for (const int place : places) setup.time.push_back(time_at(place, time_at(all, otherwise)));
    for (const auto& [place, time] : rows[row]) by_place[place] = kUnmeasured;
  }
}

}  // namespace

std::filesystem::path setup_times_file(const ReadOptions& options) {
  return is_number(trim(options.setup_times)) ? "" : path_of(options.setup_times);
}

void time_setups(std::vector<Setup>& setups, const Instance& instance, const ReadOptions& options,
                 std::span<const SetupTime> stated) {
  check_shape(0, 0, setups.size() * instance.num_types());
  const Source option{"⟦--setup-times⟧"};
  if (const std::filesystem::path path = setup_times_file(options); !path.empty()) {
    take_setup_times(setups, instance, read_setup_times(path, options), {source_name(path)}, false);
  } else if (!options.setup_times.empty()) {
    const double time = option.blame(0, [&] { return parse_time(options.setup_times); });
    for (Setup& setup : setups) setup.time = {time};
  } else {
    const bool is_history = options.listed_setup_times.empty();
    take_setup_times(setups, instance, is_history ? stated : options.listed_setup_times, option, is_history);
  }
}

}  // namespace loadstone
