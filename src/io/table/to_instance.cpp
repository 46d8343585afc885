#include <loadstone/read.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/formats/delimited.h"
#include "io/formats/json_tree.h"
#include "io/formats/xlsx.h"
#include "io/table/raw_times.h"
#include "io/text/decode.h"
#include "io/text/name_lookup.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

constexpr std::array<std::string_view, 9> kFormats{"wide", "long", "matrix", "csv", "tsv",
                                                   "json", "xlsx", "rcmax",  "hcsp"};

/// Stricter than a leading '<', with which a job's name may start.
bool looks_like_markup(std::string_view text) {
  constexpr std::array<std::string_view, 4> kOpenings{"<?xml", "<testsuite", "<!doctype", "<html"};
  const std::string start = lowercase(trim(text.substr(0, 100)));
  return std::ranges::any_of(kOpenings, [&](std::string_view opening) { return start.starts_with(opening); });
}

RawTimes read_times(std::string bytes, const ReadOptions& options, const Source& source) {
  if (is_zip(bytes) || options.format == "xlsx")
    return read_table_times(*read_sheet(bytes, options.sheet, source), options, source);
  if (!options.sheet.empty()) source.fail(0, "--sheet is for xlsx workbooks, and this is not one");
  std::string text = decode_text(std::move(bytes), source);
  if (options.format.empty() && looks_like_markup(text))
    source.fail(0, "this is XML or HTML, which is not read; save the times as CSV, xlsx or JSON");
  if (options.format.empty() ? looks_like_json(text) : options.format == "json")
    return read_json_times(std::move(text), options, source);
  if (is_benchmark_text(text, options, source)) return read_benchmark_times(text, options, source);
  return read_table_times(*delimited_table(text, source), options, source);
}

void transpose(RawTimes& times) {
  std::vector<double> turned(times.matrix.size());
  for (std::size_t at = 0; at < turned.size(); ++at)
    turned[((at % times.columns) * times.rows) + (at / times.columns)] = times.matrix[at];
  times.matrix = std::move(turned);
  for (Pair& pair : times.pairs) std::swap(pair.job, pair.machine);
  std::swap(times.rows, times.columns);
  std::swap(times.names.jobs, times.names.machines);
}

}  // namespace

Instance parse_instance(std::string bytes, const std::string& source, const ReadOptions& options) {
  if (!options.format.empty() && std::ranges::find(kFormats, options.format) == kFormats.end()) {
    throw InputError(
        fmt::format("there is no format {}; choose from {}", quote(options.format), fmt::join(kFormats, ", ")));
  }
  if (options.decimal && options.decimal != '.' && options.decimal != ',')
    throw InputError("the decimal mark must be a point or a comma");
  const Source from{source, options.on_warning};
  RawTimes times = read_times(std::move(bytes), options, from);
  if (options.transpose) transpose(times);
  if (options.shape && (options.shape->jobs != times.rows || options.shape->machines != times.columns)) {
    from.fail(0, fmt::format("--shape says {}x{}, but the file holds {}x{}", options.shape->jobs,
                             options.shape->machines, times.rows, times.columns));
  }
  if (times.rows == 0) from.warn(0, "there are no jobs under the header");
  const Instance instance = from.blame(0, [&] {
    return times.is_sparse
               ? Instance::from_pairs(times.rows, times.columns, times.pairs, std::move(times.names))
               : Instance::from_matrix(times.rows, times.columns, std::move(times.matrix), std::move(times.names));
  });
  return with_fleet(instance, options.fleet);
}

Instance read_instance(const std::filesystem::path& path, const ReadOptions& options) {
  return parse_instance(read_bytes(path), source_name(path), options);
}

Instance with_fleet(const Instance& instance, const FleetOptions& fleet) {
  Instance result = instance;
  if (fleet.count || !fleet.counts.empty()) {
    NameLookup types(instance.num_types(), [&](int type) { return instance.type_name(type); });
    std::vector<int> copies(instance.num_types(), fleet.count.value_or(1));
    for (const auto& [name, count] : fleet.counts) {
      const int type = types.find(name);
      if (type == NameLookup::kAbsent)
        throw InputError(fmt::format("--count: there is no machine {}{}", quote(name), types.hint(name)));
      copies[type] = count;
    }
    result = instance.with_copies(copies);
  }
  if (fleet.busy.empty()) return result;
  MachineLookup machines(result);
  std::vector<double> busy(result.num_machines());
  for (int machine = 0; machine < result.num_machines(); ++machine) busy[machine] = result.busy(machine);
  for (const bool whole_types : {true, false}) {
    for (const auto& [name, time] : fleet.busy) {
      const MachineLookup::Match match = machines.find(name);
      if (match.machine == kNoMachine)
        throw InputError(fmt::format("--busy: there is no machine {}{}", quote(name), machines.hint(name)));
      if (match.any_copy == whole_types) std::fill_n(busy.begin() + match.machine, match.count, time);
    }
  }
  return result.with_busy(std::move(busy));
}

}  // namespace loadstone
