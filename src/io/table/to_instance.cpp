#include "io/table/to_instance.h"

#include <utility>

#include "io/formats/format.h"
#include "io/table/guess_columns.h"
#include "io/table/raw_times.h"

namespace loadstone {
namespace {

RawTimes read_times(const Table& table, const ReadOptions& options, const Source& source) {
  const Columns* stated = table.stated_columns();
  const Columns columns = stated != nullptr ? *stated : guess_columns(table, options, source);
  const std::unique_ptr<Table> numeric = table.with_times_in(columns.time_columns);
  const Table& cells = numeric ? *numeric : table;
  if (columns.form == Columns::Form::kMatrix) return read_matrix_times(cells, columns, options, source);
  if (columns.form == Columns::Form::kLong) return read_long_times(cells, columns, options, source);
  return read_wide_times(cells, columns, options, source);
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

Instance instance_of_times(RawTimes times, const ReadOptions& options, const Source& source) {
  if (options.transpose) transpose(times);
  if (options.shape && (options.shape->jobs != times.rows || options.shape->machines != times.columns)) {
    source.fail(0, fmt::format("--shape says {}x{}, but the file holds {}x{}", options.shape->jobs,
                               options.shape->machines, times.rows, times.columns));
  }
  if (times.rows == 0) source.warn(0, "there are no jobs under the header");
  const Instance instance = source.blame(0, [&] {
    return times.is_sparse
               ? Instance::from_pairs(times.rows, times.columns, times.pairs, std::move(times.names))
               : Instance::from_matrix(times.rows, times.columns, std::move(times.matrix), std::move(times.names));
  });
  FleetOptions fleet = options.fleet;
  if (!fleet.count) fleet.count = times.copies;
  return with_fleet(instance, fleet);
}

}  // namespace

Instance to_instance(const Table& table, const ReadOptions& options, const Source& source) {
  const Columns* stated = table.stated_columns();
  if (const BorrowedTimes* borrowed = table.borrowed_times();
      borrowed != nullptr && stated != nullptr && !options.transpose && !options.shape) {
    return with_fleet(Instance::from_borrowed_matrix(borrowed->rows, stated->width, borrowed->values, borrowed->owner,
                                                     {stated->row_names, stated->column_names}),
                      options.fleet);
  }
  return instance_of_times(read_times(table, options, source), options, source);
}

Instance parse_instance(std::string bytes, const std::string& source, const ReadOptions& options) {
  check_format_name(options.format);
  if (options.decimal && options.decimal != '.' && options.decimal != ',')
    throw InputError("the decimal mark must be a point or a comma");
  const Source from{source, options.on_warning};
  // Not through to_instance(), so that the file's memory is freed before the instance takes its own.
  RawTimes times = [&] {
    InputFile file{std::move(bytes), from, Content::kTimes, options};
    return read_times(*open_table(file), options, from);
  }();
  return instance_of_times(std::move(times), options, from);
}

Instance read_instance(const std::filesystem::path& path, const ReadOptions& options) {
  return parse_instance(read_bytes(path), source_name(path), options);
}

}  // namespace loadstone
