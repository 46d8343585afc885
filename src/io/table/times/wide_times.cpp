#include <algorithm>
#include <cmath>

#include "io/table/layout/column_roles.h"
#include "io/table/times/cells.h"
#include "io/table/times/plain_rows.h"
#include "io/table/times/repeats.h"
#include "io/text/headings.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

/// Reads a wide table row by row. A last row or column of totals is checked against the sums and left out.
class WideReader {
 public:
  WideReader(const TableInput& input, CellReader& reader)
      : input_(input),
        table_(input.table),
        layout_(input.columns),
        transposed_(input.options.transpose),
        reader_(reader),
        source_(input.source) {
    if (layout_.time_columns.empty())
      source_.fail(layout_.header_line, "no column holds times; is the separator a comma, a semicolon or a tab?");
    check_column_names();
    width_ = std::ranges::max(layout_.time_columns) + 1;
    for (const std::size_t column : job_columns(layout_)) width_ = std::max(width_, column + 1);
    std::vector<bool> known(width_);
    for (const std::size_t column : layout_.time_columns) known[column] = true;
    for (const std::size_t column : job_columns(layout_)) known[column] = true;
    for (const std::size_t column : layout_.ignored_columns) {
      known.resize(std::max(known.size(), column + 1));
      known[column] = true;
    }
    for (std::size_t column = 0; column < known.size(); ++column) {
      if (!known[column]) padding_.push_back(column);
    }
    known_width_ = known.size();
    has_total_column_ = !layout_.is_chosen && layout_.column_names.size() > 1 &&
                        heading_of(layout_.column_names.back()) == Heading::kTotal;
    times_.columns = layout_.time_columns.size() - (has_total_column_ ? 1 : 0);
    times_.keeps_bans = fills_gaps(input.options);
    row_.resize(layout_.time_columns.size());
    column_sums_.resize(times_.columns);
  }

  RawTimes read() {
    if (!has_total_column_ && !layout_.start_column) {
      if (std::optional<RawTimes> plain = read_plain_rows(table_, layout_, input_.options)) return std::move(*plain);
    }
    const bool may_have_comments = width_ > 1 && input_.is_free_form();
    table_.scan([&](const Record& record) {
      if (record.line >= layout_.first_line && !(may_have_comments && is_comment(record))) read_row(record);
      return true;
    });
    times_.names = {row_names_.names(), layout_.column_names};
    if (has_total_column_) times_.names.machines.pop_back();
    return std::move(times_);
  }

  /// Separate from read(), because sums mean nothing until the decimal mark is settled.
  void judge_totals(RawTimes& times) const {
    if (has_total_column_)
      judge_total("column", layout_.column_names.back(), layout_.header_line, total_column_adds_up_);
    if (layout_.column_names.size() > 1 && !layout_.is_chosen)
      warn_if_statistic("column", layout_.column_names.back(), layout_.header_line);
    if (lines_.empty() || !input_.is_free_form() || name_of_row_.back() + 1 != row_names_.size()) return;
    warn_if_statistic("row", times.names.jobs.back(), lines_.back());
    if (heading_of(times.names.jobs.back()) != Heading::kTotal) return;
    bool adds_up = true;
    for (std::size_t at = 0; at < times.columns; ++at)
      adds_up = adds_up && is_sum(row_[at], column_sums_[at] - finite_part(row_[at]));
    judge_total("row", times.names.jobs.back(), lines_.back(), adds_up);
    times.names.jobs.pop_back();
    --times.rows;
    if (!times.is_sparse) times.matrix.resize(times.rows * times.columns);
    std::erase_if(times.pairs, [&](const Pair& pair) { return std::cmp_equal(pair.job, times.rows); });
  }

  /// Rows of one name become repeated pairs of one job.
  void merge_rows(RawTimes& times) const {
    if (!layout_.job_column || times.names.jobs.size() == times.rows) return;
    make_sparse(times);
    for (Pair& pair : times.pairs) pair.job = name_of_row_[pair.job];
    times.rows = times.names.jobs.size();
    times.has_repeats = true;
  }

 private:
  static double finite_part(double time) { return time < kCannotRun ? time : 0; }
  /// Loosely, since a sheet shows rounded figures.
  static bool is_sum(double total, double sum) { return !(total < kCannotRun) || std::abs(total - sum) <= 0.02 * sum; }

  void judge_total(std::string_view kind, std::string_view name, std::size_t line, bool adds_up) const {
    if (!adds_up) {
      source_.fail(line, fmt::format("the last {}, {}, is named like a total but is not the sum of the others; delete "
                                     "it, or rename it if it is real",
                                     kind, quote(name)));
    }
    source_.warn(line, fmt::format("the last {}, {}, is left out as a total", kind, quote(name)));
  }

  void warn_if_statistic(std::string_view kind, std::string_view name, std::size_t line) const {
    if (heading_of(name) == Heading::kStatistic)
      source_.warn(line,
                   fmt::format("the last {}, {}, is read as real; delete it if it is a summary", kind, quote(name)));
  }

  void check_column_names() const {
    const char* kind = transposed_ ? "job" : "machine";
    source_.blame(layout_.header_line, [&] { check_shape(0, transposed_ ? 0 : layout_.time_columns.size(), 0); });
    NameIndex seen;
    for (std::size_t at = 0; at < layout_.column_names.size(); ++at) {
      const std::string& name = layout_.column_names[at];
      check_name(name, kind, layout_.header_line, source_);
      if (const int first = seen.find_or_add(name); std::cmp_less(first, at)) {
        source_.fail(layout_.header_line,
                     fmt::format("{} {} heads both column {} and column {}; rename one{}", kind, quote(name),
                                 layout_.time_columns[first] + 1, layout_.time_columns[at] + 1,
                                 transposed_ ? "" : ", or keep one and give ⟦--count⟧"));
      }
      if (!layout_.is_chosen && at + 1 < layout_.column_names.size() && heading_of(name) == Heading::kTotal) {
        source_.warn(layout_.header_line,
                     fmt::format("column {} is read as a {}; delete it if it is a total", quote(name), kind));
      }
    }
  }

  void add_row_name(const Record& record) {
    if (!layout_.job_column) return;
    const char* kind = transposed_ ? "machine" : "job";
    const std::string_view name = joined_name(record, *layout_.job_column, layout_.more_job_columns, joined_);
    check_name(name, kind, record.line, source_);
    if (last_was_total_)
      source_.warn(lines_.back(),
                   fmt::format("{} is read as a {}; delete it if it is a total", quote(row_name()), kind));
    last_was_total_ = input_.is_free_form() && is_named_total(name);
    const int first = name_of_row_.emplace_back(row_names_.find_or_add(name));
    if (!input_.allows_repeats && std::cmp_less(first, times_.rows)) {
      source_.fail(record.line, fmt::format("{} {} is also on line {}; rename one, or {}", kind, quote(name),
                                            lines_[first], advice_on_repeats(table_, layout_)));
    }
    lines_.push_back(record.line);
  }

  [[nodiscard]] std::string row_name() const {
    return layout_.job_column ? std::string(row_names_.name(name_of_row_.back()))
                              : fmt::format("{}{}", transposed_ ? 'M' : 'J', times_.rows + 1);
  }

  void read_row(const Record& record) {
    if (table_.separator() != 0 && record.cells.size() < width_) reject_short_row(record, width_, source_);
    for (const std::size_t column : padding_) reject_stray_cell(record, column, source_);
    for (std::size_t column = known_width_; column < record.cells.size(); ++column)
      reject_stray_cell(record, column, source_);
    add_row_name(record);
    reader_.start_row(record);
    const bool are_guessed = row_.size() > 1 && !transposed_ && input_.options.time_column.empty();
    for (std::size_t at = 0; at < row_.size(); ++at) {
      const auto describe = [&] {
        return describe_cell(row_name(), name_or_number(layout_.column_names, at, transposed_ ? 'J' : 'M'),
                             transposed_);
      };
      const bool follows_a_time = times_.rows > 0 && std::isfinite(row_[at]);
      row_[at] = reader_.time(record, layout_.time_columns[at], describe, are_guessed && !follows_a_time);
    }
    store_row(record.line);
  }

  void store_row(std::size_t line) {
    const auto row = std::span(row_).first(times_.columns);
    const std::size_t allowed = row.size() - std::ranges::count(row, kCannotRun);
    if (allowed == 0 && !transposed_ && !last_was_total_ && !input_.allows_repeats && !input_.allows_untimed_jobs()) {
      source_.fail(line, fmt::format("job {} cannot run on any machine; give it a time, or delete the row, or give "
                                     "⟦--estimate⟧ for a typical one",
                                     quote(row_name())));
    }
    if (times_.rows == 0) {
      times_.is_sparse = !times_.keeps_bans && is_better_sparse(allowed, row.size());
      if (!times_.is_sparse) times_.matrix.reserve(table_.most_rows(row.size()) * row.size());
    }
    double sum = 0;
    for (std::size_t at = 0; at < row.size(); ++at) {
      sum += finite_part(row[at]);
      column_sums_[at] += finite_part(row[at]);
      if (times_.is_sparse && row[at] < kCannotRun)
        times_.pairs.push_back({static_cast<int>(times_.rows), static_cast<int>(at), row[at]});
    }
    if (!times_.is_sparse) times_.matrix.insert(times_.matrix.end(), row.begin(), row.end());
    if (has_total_column_) total_column_adds_up_ = total_column_adds_up_ && is_sum(row_.back(), sum);
    ++times_.rows;
    source_.blame(line, [&] {
      check_shape(times_.rows, transposed_ ? times_.rows : 0, times_.matrix.size() + times_.pairs.size());
    });
  }

  const TableInput& input_;
  const Table& table_;
  const Columns& layout_;
  bool transposed_;
  CellReader& reader_;
  const Source& source_;
  std::size_t width_ = 0;
  std::size_t known_width_ = 0;
  std::vector<std::size_t> padding_;
  RawTimes times_;
  NameIndex row_names_;
  std::vector<int> name_of_row_;
  std::string joined_;
  std::vector<std::size_t> lines_;
  std::vector<double> row_;
  std::vector<double> column_sums_;
  bool has_total_column_ = false;
  bool total_column_adds_up_ = true;
  bool last_was_total_ = false;
};

}  // namespace

RawTimes read_wide_times(const TableInput& input) {
  CellReader reader(input);
  std::optional<WideReader> wide(std::in_place, input, reader);
  RawTimes times = wide->read();
  if (reader.must_read_again()) times = wide.emplace(input, reader).read();
  wide->judge_totals(times);
  wide->merge_rows(times);
  times.copies = input.columns.copies;
  return times;
}

}  // namespace loadstone
