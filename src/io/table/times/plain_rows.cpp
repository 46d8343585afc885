#include "io/table/times/plain_rows.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <numeric>
#include <utility>

#include "base/system.h"
#include "base/thread_pool.h"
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

enum class CellRole : std::uint8_t { kTime, kName, kIgnored, kEmpty };

/// Cells of one role, side by side.
struct CellRun {
  CellRole role;
  std::size_t cells;
};

struct Digits {
  std::uint64_t value;
  unsigned count;
};

/// The digits that start eight readable bytes. It has no branch, since the lengths of cells cannot be predicted.
[[gnu::always_inline]] inline Digits leading_digits(const char* text) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, text, sizeof bytes);
  bytes ^= 0x3030303030303030ULL;
  // The eighth byte counts as no digit, so at most seven are taken.
  const std::uint64_t others = ((bytes | (bytes + 0x7676767676767676ULL)) & 0x8080808080808080ULL) | (1ULL << 63U);
  const unsigned count = static_cast<unsigned>(std::countr_zero(others)) / 8;
  bytes = (bytes << 8U) << (56 - (8 * count));
  bytes = ((bytes * 2561) >> 8U) & 0x00FF00FF00FF00FFULL;
  bytes = ((bytes * 6553601) >> 16U) & 0x0000FFFF0000FFFFULL;
  return {(bytes * 42949672960001ULL) >> 32U, count};
}

/// Reads whole lines. A null position means that the text is not plain.
class PlainParser {
 public:
  PlainParser(std::string_view lines, char separator, char decimal)
      : at_(lines.data()), end_(lines.data() + lines.size()), separator_(separator), decimal_(decimal) {}

  bool read_row(std::span<const CellRun> runs, std::span<double> row, std::string_view& name) {
    double* time = row.data();
    const char* at = at_;
    for (const CellRun& run : runs) {
      if (&run != runs.data() && !skip(at, separator_)) return false;
      at = run.role == CellRole::kTime ? read_times(at, {time, run.cells}) : read_text(at, run.role, name);
      if (at == nullptr) return false;
      if (run.role == CellRole::kTime) time += run.cells;
    }
    if (at != end_ && *at == '\r') ++at;
    if (at != end_ && !skip(at, '\n')) return false;
    at_ = at;
    return std::ranges::any_of(row, [](double one) { return one < kCannotRun; });
  }

 private:
  bool skip(const char*& at, char letter) const {
    if (at == end_ || *at != letter) return false;
    ++at;
    return true;
  }

  [[nodiscard]] bool ends_cell(const char* at) const {
    return at == end_ || *at == separator_ || *at == '\n' || *at == '\r';
  }

  const char* read_times(const char* at, std::span<double> times) const {
    for (double& time : times.first(times.size() - 1)) {
      if (const char* stop = read_short_number(at, time); stop != nullptr) {
        at = stop + 1;
        continue;
      }
      at = read_any_time(at, time);
      if (at == nullptr || !skip(at, separator_)) return nullptr;
    }
    return read_any_time(at, times.back());
  }

  /// Up to seven digits on each side of the mark, and then the separator. Both operands of the division are exact, so
  /// it rounds correctly.
  const char* read_short_number(const char* at, double& time) const {
    static constexpr std::array<std::int64_t, 8> kPowers{1, 10, 100, 1000, 10'000, 100'000, 1'000'000, 10'000'000};
    if (std::endian::native != std::endian::little || end_ - at < 16) return nullptr;
    const Digits whole = leading_digits(at);
    if (whole.count == 0) return nullptr;
    at += whole.count;
    if (*at == separator_) {
      time = static_cast<double>(static_cast<std::int64_t>(whole.value));
      return at;
    }
    if (*at != decimal_) return nullptr;
    const Digits fraction = leading_digits(++at);
    at += fraction.count;
    if (*at != separator_) return nullptr;
    const std::int64_t power = kPowers[fraction.count];
    time = static_cast<double>((static_cast<std::int64_t>(whole.value) * power) +
                               static_cast<std::int64_t>(fraction.value)) /
           static_cast<double>(power);
    return at;
  }

  const char* read_any_time(const char* at, double& time) const {
    if (at != end_ && *at >= '0' && *at <= '9') {
      const auto [stop, fault] = fast_float::from_chars_advanced(
          at, end_, time, fast_float::parse_options(fast_float::chars_format::general, decimal_));
      const bool is_zero =
          time == 0 && std::all_of(at, stop, [&](char letter) { return letter == '0' || letter == decimal_; });
      return fault == std::errc() && time <= kMaxTotalTime && (time >= kMinPositiveTime || is_zero) ? stop : nullptr;
    }
    const char* stop = at;
    while (!ends_cell(stop)) ++stop;
    time = kCannotRun;
    return stop == at || means_cannot_run({at, stop}) ? stop : nullptr;
  }

  const char* read_text(const char* at, CellRole role, std::string_view& name) const {
    const bool is_quoted = at != end_ && *at == '"';
    const char* const start = is_quoted ? at + 1 : at;
    const char* stop = start;
    while (is_quoted ? stop != end_ && *stop != '"' && *stop != '\n' && *stop != '\r' : !ends_cell(stop)) ++stop;
    const std::string_view text(start, stop);
    if (is_quoted && !skip(stop, '"')) return nullptr;
    if (text.starts_with('#') || text.size() != trim(text).size() || (role == CellRole::kEmpty && !text.empty()))
      return nullptr;
    if (role != CellRole::kName) return stop;
    name = text;
    return text.empty() || text.size() > kMaxNameBytes || is_named_total(text) ? nullptr : stop;
  }

  const char* at_;
  const char* end_;
  char separator_;
  char decimal_;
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
    PlainParser parser(pieces[piece], table.separator(), plan->decimal);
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
