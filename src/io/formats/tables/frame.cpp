#include "io/formats/tables/frame.h"

#include <cmath>
#include <iterator>
#include <utility>

#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

class FrameTable final : public Table {
 public:
  FrameTable(std::span<const FrameColumn> columns, std::size_t rows, std::vector<bool> holds_times)
      : columns_(columns), rows_(rows), holds_times_(std::move(holds_times)) {}

  void scan(const Visitor& visit) const override {
    std::vector<std::string_view> cells;
    for (const FrameColumn& column : columns_) cells.push_back(trim(column.heading));
    if (cells.empty() || !visit({cells, 1})) return;
    std::vector<CellFacts> facts(cells.size());
    std::vector<std::string> spellings(cells.size());
    for (std::size_t row = 0; row < rows_; ++row) {
      const std::size_t line = row + 2;
      bool is_empty = true;
      for (std::size_t at = 0; at < cells.size(); ++at) {
        facts[at] = {line};
        cells[at] = cell(row, at, facts[at], spellings[at]);
        is_empty = is_empty && cells[at].empty() && !facts[at].number;
      }
      if (!is_empty && !visit({cells, line, facts})) return;
    }
  }
  [[nodiscard]] bool starts_with_header() const override { return true; }
  [[nodiscard]] std::size_t most_rows(std::size_t /*width*/) const override { return rows_; }
  [[nodiscard]] std::unique_ptr<Table> with_times_in(std::span<const std::size_t> columns) const override {
    std::vector<bool> holds_times(columns_.size());
    for (const std::size_t column : columns) {
      if (column < holds_times.size()) holds_times[column] = true;
    }
    return std::make_unique<FrameTable>(columns_, rows_, std::move(holds_times));
  }

 private:
  /// A number is spelt out only where it may be a name, or where it is no valid time and a message may quote it.
  std::string_view cell(std::size_t row, std::size_t at, CellFacts& facts, std::string& spelling) const {
    const FrameColumn& column = columns_[at];
    if (column.codes != nullptr && column.codes[row] >= 0) return trim(column.texts.at(column.codes[row]));
    if (column.numbers == nullptr) return {};
    const double number = column.numbers[static_cast<std::ptrdiff_t>(row) * column.stride];
    if (std::isnan(number)) return {};
    facts.is_typed = true;
    if (holds_times_[at] && number >= kMinPositiveTime && number <= kMaxTotalTime) {
      facts.number = number;
      return {};
    }
    spelling.clear();
    fmt::format_to(std::back_inserter(spelling), "{}", number);
    if (!column.is_whole && spelling.find_first_not_of("-0123456789") == std::string::npos) spelling += ".0";
    return spelling;
  }

  std::span<const FrameColumn> columns_;
  std::size_t rows_;
  std::vector<bool> holds_times_;
};

}  // namespace

std::unique_ptr<Table> frame_table(std::span<const FrameColumn> columns, std::size_t rows) {
  return std::make_unique<FrameTable>(columns, rows, std::vector<bool>(columns.size()));
}

}  // namespace loadstone
