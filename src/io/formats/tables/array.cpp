#include "io/formats/tables/array.h"

#include <utility>

namespace loadstone {
namespace {

class ArrayTable final : public Table {
 public:
  ArrayTable(BorrowedTimes times, Columns columns) : times_(std::move(times)), columns_(std::move(columns)) {}

  void scan(const Visitor& visit) const override {
    std::vector<std::string> texts(columns_.width);
    std::vector<std::string_view> cells(columns_.width);
    for (std::size_t row = 0; row < times_.rows; ++row) {
      for (std::size_t at = 0; at < cells.size(); ++at)
        cells[at] = texts[at] = fmt::to_string(times_.values[(row * cells.size()) + at]);
      if (!visit({cells, row + 1})) return;
    }
  }
  [[nodiscard]] std::optional<char> decimal_mark() const override { return '.'; }
  [[nodiscard]] const Columns* stated_columns() const override { return &columns_; }
  [[nodiscard]] const BorrowedTimes* borrowed_times() const override { return &times_; }

 private:
  BorrowedTimes times_;
  Columns columns_;
};

}  // namespace

std::unique_ptr<Table> array_table(BorrowedTimes times, std::size_t width, Names names) {
  return std::make_unique<ArrayTable>(std::move(times), Columns{.form = Columns::Form::kMatrix,
                                                                .width = width,
                                                                .row_names = std::move(names.jobs),
                                                                .column_names = std::move(names.machines)});
}

}  // namespace loadstone
