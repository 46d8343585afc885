#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/formats/columns.h"
#include "io/text/source.h"

namespace loadstone {

/// As a separator, stands for any run of spaces and tabs.
inline constexpr char kWhitespace = ' ';

/// What a format such as JSON knows of a cell beside its text.
struct CellFacts {
  std::size_t line = 0;
  bool is_typed = false;           // Not a string, so a point in it is a decimal point.
  std::optional<double> number{};  // A valid time that stands in place of the text: see Table::with_times_in().
};

/// A row that is not empty. Its cells are trimmed and unquoted, and last only until the next row.
struct Record {
  std::span<const std::string_view> cells;
  std::size_t line = 0;
  std::span<const CellFacts> facts{};  // One a cell, or none.

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  [[nodiscard]] std::size_t line_of(std::size_t column) const {
    return column < facts.size() ? facts[column].line : line;
  }
};

/// Times that are doubles already, row by row. `owner` keeps them alive.
struct BorrowedTimes {
  std::size_t rows = 0;
  std::span<const double> values;
  std::shared_ptr<const void> owner;
};

/// A row that owns its cells.
struct StoredRow {
  std::vector<std::string> cells;
  std::size_t line = 0;

  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// How several times for one pair combine.
enum class Repeats : std::uint8_t { kRefuse, kLatest, kMean, kMedian, kMax, kSum };

/// Setups that a format knows of by itself. They hold unless --setup-by names others, and --setup-times may time them.
struct StatedSetups {
  /// Each job's name, as its row has it, and the setups that it needs. Of several files, the last on a job counts.
  std::vector<std::pair<std::string, std::vector<std::string>>> needs{};
  std::vector<SetupTime> times{};
};

/// What a format says of its table, whether the columns are stated or guessed.
struct TableTraits {
  /// For a person: "JUnit XML".
  std::string format{};
  /// Within this one table, unless --repeats says otherwise: kLatest for a log, kSum for a test report.
  Repeats repeats = Repeats::kRefuse;
  /// For guessed columns: the first row holds the headings, even if they are numbers, and no row is a title, a comment
  /// or a total. So it is with JSON records, whose nested keys are headed by dotted paths.
  bool has_keys = false;
  std::optional<StatedSetups> setups{};
  /// Of the times that the format states; 0 if it does not say.
  double seconds_per_unit = 0;
};

/// Rows of text cells, from any file or array. Times, predictions, pins and schedules are all read through this.
class Table {
 public:
  using Visitor = std::function<bool(const Record&)>;

  Table() = default;
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;
  virtual ~Table() = default;

  /// Calls `visit` for each row until it returns false.
  virtual void scan(const Visitor& visit) const = 0;
  /// The character between cells. 0 if there is none, and then a row may end early.
  [[nodiscard]] virtual char separator() const { return 0; }
  /// Nothing unless the format fixes it.
  [[nodiscard]] virtual std::optional<char> decimal_mark() const { return std::nullopt; }
  /// Null if the columns must be guessed. A format that states them has no titles or comments among its rows.
  [[nodiscard]] virtual const Columns* stated_columns() const { return nullptr; }
  /// The fast path of a matrix that is in memory: these are used in place, and the table is not scanned.
  [[nodiscard]] virtual const BorrowedTimes* borrowed_times() const { return nullptr; }
  /// The fast path of delimited text: all of it, for a reader that splits plain rows itself. Else empty.
  [[nodiscard]] virtual std::string_view delimited_text() const { return {}; }
  /// Whether the first row is known to be the header, even if it holds only numbers, as a DataFrame's labels may.
  [[nodiscard]] virtual bool starts_with_header() const { return false; }
  /// Null, or the same table with cells of these columns given as CellFacts::number, which saves making their text.
  [[nodiscard]] virtual std::unique_ptr<Table> with_times_in(std::span<const std::size_t> /*columns*/) const {
    return nullptr;
  }
  /// How many rows of this width to make room for; 0 if that is not known.
  [[nodiscard]] virtual std::size_t most_rows(std::size_t /*width*/) const { return 0; }

  /// The first rows: enough to tell the layout from.
  [[nodiscard]] std::vector<StoredRow> head() const;

  [[nodiscard]] const TableTraits& traits() const { return traits_; }
  void set_traits(TableTraits traits) { traits_ = std::move(traits); }

 private:
  TableTraits traits_;
};

/// A table built in memory, cell by cell, whose numbers are written with a decimal point.
class GridTable final : public Table {
 public:
  /// Columns must rise within a row.
  void add_cell(std::size_t column, std::string_view text);
  void end_row(std::size_t line);
  [[nodiscard]] bool empty() const { return rows_.empty(); }
  void state_columns(Columns columns) { columns_ = std::move(columns); }

  void scan(const Visitor& visit) const override;
  [[nodiscard]] std::optional<char> decimal_mark() const override { return '.'; }
  [[nodiscard]] const Columns* stated_columns() const override { return columns_ ? &*columns_ : nullptr; }

 private:
  struct Cell {
    std::size_t column;
    std::size_t text_end;
  };
  struct RowEnd {
    std::size_t cells_end;
    std::size_t line;
  };

  std::string text_;
  std::vector<Cell> cells_;
  std::vector<RowEnd> rows_;
  std::optional<Columns> columns_;
};

}  // namespace loadstone
