#include "io/table/times/plain_rows.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

#include "base/system.h"
#include "base/thread_pool.h"
#include "io/table/times/plain_cells.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t kFewestBytesForFastPath = 64;  // A fuzzer's inputs are small.
#else
constexpr std::size_t kFewestBytesForFastPath = 1U << 16U;
#endif
constexpr std::size_t kBytesPerPiece = 1U << 20U;
constexpr std::size_t kLongestPlainLine = 1U << 26U;

enum class CellRole : std::uint8_t { kTime, kName, kIgnored, kEmpty };

/// Cells of one role, side by side.
struct CellRun {
  CellRole role;
  std::size_t cells;
};

/// Reads whole lines. Each function returns false if the text is not plain.
class PlainParser {
 public:
  /// `lines` is a part of `file`.
  PlainParser(std::string_view file, std::string_view lines, char separator, char decimal)
      : file_(file), rest_(lines), separator_(separator), decimal_(decimal) {}

  bool read_row(std::span<const CellRun> runs, std::span<double> row, std::string_view& name) {
    if (!split_line()) return false;
    std::size_t cell = 0;
    std::span<double> unread = row;
    for (const CellRun& run : runs) {
      if (cell + run.cells > cells_) return false;
      if (run.role == CellRole::kTime) {
        if (!read_times(cell, unread.first(run.cells))) return false;
        unread = unread.subspan(run.cells);
        cell += run.cells;
      } else if (!read_text(cell, run.role, name)) {
        return false;
      }
    }
    return cell == cells_ && std::ranges::any_of(row, [](double one) { return one < kCannotRun; });
  }

 private:
  /// It splits inside quotation marks too, and leaves read_text() to join the parts.
  bool split_line() {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    if (line_.ends_with('\r')) line_.remove_suffix(1);
    if (line_.size() > kLongestPlainLine) return false;
    if (ends_.size() < line_.size() + 10) ends_.resize(line_.size() + 10);
    cells_ = 1 + find_separators(line_, file_.data() + file_.size(), separator_, &ends_[1]);
    ends_[cells_] = static_cast<std::uint32_t>(line_.size());
    return true;
  }

  [[nodiscard]] std::string_view text_of(std::size_t first, std::size_t last) const {
    const std::uint32_t start = ends_[first] + 1;
    return line_.substr(start, ends_[last + 1] - start);
  }

  [[nodiscard]] bool read_times(std::size_t first, std::span<double> times) const {
    const bool has_room = std::cmp_greater_equal(line_.data() - file_.data(), kBytesBeforeCellEnd);
    for (std::size_t at = 0; at < times.size(); ++at) {
      // NOLINTNEXTLINE(*-stringview-data-usage): the ends of the cells bound it.
      if (has_room) at += read_simple_cells(line_.data(), &ends_[first + at + 1], decimal_, times.subspan(at));
      if (at < times.size() && !read_any_time(text_of(first + at, first + at), times[at])) return false;
    }
    return true;
  }

  bool read_any_time(std::string_view cell, double& time) const {
    time = kCannotRun;
    if (cell.empty()) return true;
    if (cell.front() < '0' || cell.front() > '9')
      return cell.find('\r') == std::string_view::npos && means_cannot_run(cell);
    const char* const end = cell.data() + cell.size();
    const auto [stop, fault] = fast_float::from_chars_advanced(
        end - cell.size(), end, time, fast_float::parse_options(fast_float::chars_format::general, decimal_));
    const bool is_zero =
        time == 0 && std::ranges::all_of(cell, [&](char letter) { return letter == '0' || letter == decimal_; });
    return fault == std::errc() && stop == end && time <= kMaxTotalTime && (time >= kMinPositiveTime || is_zero);
  }

  /// Moves `cell` past it.
  bool read_text(std::size_t& cell, CellRole role, std::string_view& name) const {
    const std::size_t first = cell;
    std::string_view text = text_of(first, cell++);
    if (text.starts_with('"')) {
      while ((text.size() == 1 || !text.ends_with('"')) && cell < cells_) text = text_of(first, cell++);
      if (text.find('"', 1) != text.size() - 1) return false;
      text = text.substr(1, text.size() - 2);
    }
    if (text.starts_with('#') || text.find('\r') != std::string_view::npos || text.size() != trim(text).size() ||
        (role == CellRole::kEmpty && !text.empty()))
      return false;
    if (role != CellRole::kName) return true;
    name = text;
    return !text.empty() && text.size() <= kMaxNameBytes && !is_named_total(text);
  }

  std::string_view file_;
  std::string_view rest_;
  char separator_;
  char decimal_;
  std::string_view line_;
  std::size_t cells_ = 0;
  std::vector<std::uint32_t> ends_{UINT32_MAX};  // Of the line's cells, after one that lies just before the line.
};

/// The lines from this one on, without empty ones at either end. Empty if a lone carriage return ends any before it.
std::string_view lines_from(std::string_view text, std::size_t line) {
  for (; line > 1; --line) {
    const std::size_t end = text.find_first_of("\r\n");
    if (end == std::string_view::npos || (text[end] == '\r' && !text.substr(end).starts_with("\r\n"))) return {};
    text.remove_prefix(end + (text[end] == '\r' ? 2 : 1));
  }
  text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
  return text.substr(0, text.find_last_not_of("\r\n") + 1);
}

std::vector<CellRun> runs_of(const Columns& columns, std::size_t cells_in_first_row) {
  std::vector<CellRole> roles(std::max(cells_in_first_row, columns.time_columns.back() + 1), CellRole::kEmpty);
  const auto give = [&](std::size_t column, CellRole role) {
    roles.resize(std::max(roles.size(), column + 1), CellRole::kEmpty);
    roles[column] = role;
  };
  for (const std::size_t column : columns.ignored_columns) give(column, CellRole::kIgnored);
  for (const std::size_t column : columns.time_columns) give(column, CellRole::kTime);
  if (columns.job_column) give(*columns.job_column, CellRole::kName);
  std::vector<CellRun> runs;
  for (const CellRole role : roles) {
    if (role != CellRole::kTime || runs.empty() || runs.back().role != role) runs.push_back({role, 0});
    ++runs.back().cells;
  }
  return runs;
}

/// The mark by which the general reader would read these rows in silence, provided that no cell has the other.
std::optional<char> plain_decimal_mark(const Record& first, const Columns& columns, char separator) {
  if (separator == ',') return '.';
  for (const std::size_t column : columns.time_columns) {
    const std::string_view cell = first.cell(column);
    const std::size_t mark = cell.find_first_of(".,");
    if (mark != std::string_view::npos && cell.size() - mark != 4) return cell[mark];  // 1,234 proves nothing.
  }
  return separator == ';' ? std::nullopt : std::optional('.');
}

struct PlainPlan {
  std::vector<CellRun> runs;
  char decimal = '.';
};

std::optional<PlainPlan> plan_from_first_row(const Table& table, const Columns& columns, const ReadOptions& options) {
  std::optional<PlainPlan> plan;
  table.scan([&](const Record& record) {
    if (record.line < columns.first_line) return true;
    const auto allowed = static_cast<std::size_t>(std::ranges::count_if(
        columns.time_columns, [&](std::size_t column) { return !means_cannot_run(record.cell(column)); }));
    if (is_better_sparse(allowed, columns.time_columns.size())) return false;
    // With no mark, only whole numbers are plain: the text has no zero byte.
    const char decimal =
        options.decimal.value_or(plain_decimal_mark(record, columns, table.separator()).value_or('\0'));
    if (decimal != table.separator()) plan = {runs_of(columns, record.cells.size()), decimal};
    return false;
  });
  return plan;
}

std::size_t count_lines(std::string_view lines) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < lines.size(); ++count) at = std::min(lines.find('\n', at), lines.size()) + 1;
  return count;
}

/// Calls `work` for each piece, on whichever thread is free, until one returns false.
bool for_each_piece(ThreadPool& threads, std::size_t pieces, const std::function<bool(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> is_fine = true;
  threads.run([&](int /*member*/) {
    for (std::size_t piece = next++; piece < pieces && is_fine; piece = next++) {
      if (!work(piece)) is_fine = false;
    }
  });
  return is_fine;
}

}  // namespace

std::optional<RawTimes> read_plain_rows(const Table& table, const Columns& columns, const ReadOptions& options) {
  std::string_view text = table.delimited_text();
  if (text.size() < kFewestBytesForFastPath || table.separator() == kWhitespace || options.transpose || options.rates ||
      !options.cannot_run.empty() || fills_gaps(options) || !columns.more_job_columns.empty() ||
      !std::ranges::is_sorted(columns.time_columns)) {
    return std::nullopt;
  }
  const std::optional<PlainPlan> plan = plan_from_first_row(table, columns, options);
  text = lines_from(text, columns.first_line);
  if (!plan || text.empty()) return std::nullopt;

  std::vector<std::string_view> pieces;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(pieces.back().size()))
    pieces.push_back(rest.substr(0, std::min(rest.find('\n', kBytesPerPiece), rest.size()) + 1));
  const int most_threads = static_cast<int>(std::min<std::size_t>(pieces.size(), kMaxThreads));
  ThreadPool threads(std::clamp(options.threads ? *options.threads : available_cores(), 1, most_threads));
  std::vector<std::size_t> first_row(pieces.size() + 1);
  for_each_piece(threads, pieces.size(), [&](std::size_t piece) {
    first_row[piece + 1] = count_lines(pieces[piece]);
    return true;
  });
  std::partial_sum(first_row.begin(), first_row.end(), first_row.begin());
  RawTimes times{.rows = first_row.back(), .columns = columns.time_columns.size()};
  const std::size_t cells = times.rows * times.columns;
  if (times.rows > kMaxJobs || cells > std::min(kMaxCells, text.size() + 1)) return std::nullopt;

  // Not a vector, which one thread would have to fill with zeros first.
  const std::shared_ptr<double> block(std::allocator<double>().allocate(cells),
                                      [cells](double* memory) { std::allocator<double>().deallocate(memory, cells); });
  prefer_large_pages(block.get(), cells * sizeof(double));
  std::vector<std::string_view> names(times.rows);
  const bool is_plain = for_each_piece(threads, pieces.size(), [&](std::size_t piece) {
    PlainParser parser(table.delimited_text(), pieces[piece], table.separator(), plan->decimal);
    for (std::size_t row = first_row[piece]; row < first_row[piece + 1]; ++row) {
      if (!parser.read_row(plan->runs, {block.get() + (row * times.columns), times.columns}, names[row])) return false;
    }
    return true;
  });
  if (!is_plain) return std::nullopt;
  if (columns.job_column) {
    NameIndex seen(names.size());
    for (const std::string_view name : names) seen.find_or_add(name);
    if (std::cmp_less(seen.size(), names.size()) || heading_of(names.back()) == Heading::kStatistic)
      return std::nullopt;
    times.names.jobs.assign(names.begin(), names.end());
  }
  times.names.machines = columns.column_names;
  times.block = {times.rows, {block.get(), cells}, block};
  return times;
}

}  // namespace loadstone
