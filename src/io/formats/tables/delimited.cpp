// Text as a table, quoted as in RFC 4180. The separator is that of a "sep=" line, or else whichever of tab,
// semicolon, bar, comma and whitespace splits the first rows best.
#include <algorithm>
#include <deque>
#include <map>

#include "io/formats/format.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

class Splitter {
 public:
  Splitter(std::string_view text, char separator, const Source& source)
      : text_(text), separator_(separator), source_(source) {}

  [[nodiscard]] bool at_end() const { return at_ >= text_.size(); }

  Record next_row() {
    cells_.clear();
    unescaped_.clear();
    const std::size_t first_line = line_;
    while (true) {
      take_plain_cells();
      skip_padding();
      if (separator_ == kWhitespace && at_line_end()) break;
      cells_.push_back(trim(peek() == '"' ? quoted_cell() : bare_cell()));
      if (cells_.size() > kMostColumns)
        source_.fail(first_line, fmt::format("the row is past the limit of {} columns", kMostColumns));
      if (at_line_end()) break;
      if (separator_ != kWhitespace) ++at_;
    }
    if (peek() == '\r') ++at_;
    if (peek() == '\n') ++at_;
    ++line_;
    return {cells_, first_line};
  }

 private:
  // Enough for a transposed table of a few million jobs.
  static constexpr std::size_t kMostColumns = 50 * kMaxMachines;

  [[nodiscard]] char peek() const { return at_end() ? '\n' : text_[at_]; }
  [[nodiscard]] bool at_line_end() const { return peek() == '\n' || peek() == '\r'; }
  [[nodiscard]] bool ends_cell(char letter) const {
    return letter == separator_ || letter == '\n' || letter == '\r' || (letter == '\t' && separator_ == kWhitespace);
  }
  void skip_padding() {
    while (peek() == ' ' || (peek() == '\t' && separator_ != '\t')) ++at_;
  }

  /// The common case, in a tight loop: cells of printable ASCII with nothing to trim, each followed by a separator.
  void take_plain_cells() {
    if (separator_ == kWhitespace) return;
    const std::string_view text = text_;
    const char separator = separator_;
    std::size_t start = at_;
    for (std::size_t at = start; at < text.size(); ++at) {
      if (text[at] == separator) {
        cells_.emplace_back(text.data() + start, at - start);
        start = at + 1;
        if (cells_.size() > kMostColumns) break;
      } else if (static_cast<signed char>(text[at]) <= '"') {
        break;
      }
    }
    at_ = start;
  }

  std::string_view bare_cell() {
    const std::size_t start = at_;
    std::size_t end = start;
    while (end < text_.size() && !ends_cell(text_[end])) ++end;
    at_ = end;
    return text_.substr(start, end - start);
  }

  std::string_view quoted_cell() {
    const std::size_t opening = at_;
    std::size_t closing = text_.find('"', opening + 1);
    bool has_escapes = false;
    while (closing != std::string_view::npos && text_.substr(closing + 1).starts_with('"')) {
      has_escapes = true;
      closing = text_.find('"', closing + 2);
    }
    if (closing == std::string_view::npos)
      source_.fail(line_, "a quotation mark opens here and never closes; write one inside a name as \"\"");
    const std::string_view inside = text_.substr(opening + 1, closing - opening - 1);
    at_ = closing + 1;
    if (separator_ != kWhitespace) skip_padding();
    if (!ends_cell(peek())) {
      // Something like "big" box: the marks are part of the text.
      at_ = opening;
      return bare_cell();
    }
    line_ += std::ranges::count(inside, '\n');
    if (!has_escapes) return inside;
    std::string& cell = unescaped_.emplace_back();
    for (std::size_t at = 0; at < inside.size(); at += inside[at] == '"' ? 2 : 1) cell += inside[at];
    return cell;
  }

  std::string_view text_;
  char separator_;
  const Source& source_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;
};

/// A line that Markdown and database shells draw round a table or under its header.
bool is_drawn_line(std::span<const std::string_view> cells) {
  if (cells.size() == 1 && (cells[0].starts_with("```") || cells[0].starts_with("~~~"))) return true;
  // A lone dash is a pair that cannot run.
  const auto is_stroke = [](std::string_view cell) {
    return cell.find_first_not_of("-=:+ ") == std::string_view::npos;
  };
  return std::ranges::all_of(cells, is_stroke) &&
         (std::ranges::any_of(cells, [](std::string_view cell) { return cell.size() > 1; }) ||
          (cells.size() > 3 && cells.front().empty() && cells.back().empty()));
}

std::string name_of_delimited(char separator) {
  if (separator == ',') return "CSV";
  if (separator == '\t') return "TSV";
  return separator == kWhitespace ? "text in columns" : fmt::format("text split at '{}'", separator);
}

class DelimitedTable final : public Table {
 public:
  DelimitedTable(std::string_view text, char separator, bool has_sep_line, const Source& source)
      : text_(text), separator_(separator), has_sep_line_(has_sep_line), source_(source) {
    set_traits({.format = name_of_delimited(separator)});
  }

  void scan(const Visitor& visit) const override {
    Splitter splitter(text_, separator_, source_);
    if (has_sep_line_) splitter.next_row();
    while (!splitter.at_end()) {
      const Record record = splitter.next_row();
      if (std::ranges::all_of(record.cells, &std::string_view::empty) || is_drawn_line(record.cells)) continue;
      if (!visit(record)) return;
    }
  }
  [[nodiscard]] char separator() const override { return separator_; }
  [[nodiscard]] std::string_view delimited_text() const override { return text_; }
  [[nodiscard]] std::size_t most_rows(std::size_t width) const override {
    std::size_t lines = 0;
    for (std::size_t at = 0; (at = text_.find('\n', at)) != std::string_view::npos; ++at) ++lines;
    return std::min(lines, text_.size() / width) + 1;
  }

 private:
  std::string_view text_;
  char separator_;
  bool has_sep_line_;
  const Source& source_;
};

/// How well a separator splits the first rows.
struct Fit {
  double split = 0;               // The share of rows with several cells.
  double regular = 0;             // The share with the commonest such width.
  double numeric = 0;             // The share of cells, past the first row and column, that look like times.
  bool has_other_commas = false;  // Than those inside numbers.
};

Fit fit_of(std::string_view text, char separator, const Source& source) {
  constexpr std::size_t kRowsToTry = 60;
  constexpr std::size_t kCellsToTry = 40;
  std::map<std::size_t, double> rows_of_width;
  double rows = 0;
  double cells = 0;
  Fit fit;
  try {
    DelimitedTable(text, separator, false, source).scan([&](const Record& record) {
      ++rows;
      fit.has_other_commas =
          fit.has_other_commas ||
          (separator != ',' && record.cells.size() > 1 && std::ranges::any_of(record.cells, [](std::string_view cell) {
             return cell.find(',') != std::string_view::npos && !is_number(cell);
           }));
      if (record.cells.size() == 1) return rows < kRowsToTry;
      fit.regular = std::max(fit.regular, ++rows_of_width[record.cells.size()]);
      if (++fit.split == 1 && !is_number(record.cells[0])) return true;
      for (const std::string_view cell : record.cells.subspan(1, std::min(record.cells.size() - 1, kCellsToTry))) {
        ++cells;
        fit.numeric += is_time_like(cell) ? 1 : 0;
      }
      return rows < kRowsToTry;
    });
  } catch (const InputError&) {
    ++rows;  // The rows before the fault still count, and the real read reports it.
  }
  return {fit.split / std::max(rows, 1.0), fit.regular / std::max(rows, 1.0), fit.numeric / std::max(cells, 1.0),
          fit.has_other_commas};
}

char best_separator(std::string_view text, const Source& source) {
  char best = ',';
  Fit best_fit;
  const auto score = [](const Fit& fit) { return fit.split + (fit.split * fit.numeric) + (fit.regular / 2); };
  for (const char separator : {'\t', ';', '|', ','}) {
    if (separator == ',' && best_fit.regular == 1 && !best_fit.has_other_commas) break;
    // A later one must be clearly better: decimal commas split rows regularly too.
    if (const Fit fit = fit_of(text, separator, source); score(fit) > score(best_fit) * 1.1) {
      best = separator;
      best_fit = fit;
    }
  }
  // Names hold spaces far more often than spaces separate cells.
  const Fit spaces = fit_of(text, kWhitespace, source);
  const bool only_spaces_split = best_fit.split < 0.3 && spaces.split >= 0.5;
  const bool only_spaces_give_times =
      spaces.split >= 0.5 && spaces.numeric > 0.9 && best_fit.numeric < spaces.numeric - 0.2 && best != '\t';
  return only_spaces_split || only_spaces_give_times ? kWhitespace : best;
}

std::unique_ptr<Table> delimited_table(std::string_view text, const Source& source) {
  const std::string first_line = lowercase(text.substr(0, 8));
  const std::size_t start = first_line.starts_with('"') ? 1 : 0;
  if (first_line.substr(start).starts_with("sep=") && first_line.size() > start + 4 &&
      std::string_view(",;\t| :").find(first_line[start + 4]) != std::string_view::npos) {
    return std::make_unique<DelimitedTable>(text, first_line[start + 4], true, source);
  }
  return std::make_unique<DelimitedTable>(text, best_separator(text, source), false, source);
}

std::unique_ptr<Table> open_delimited(InputFile& file) {
  const std::string_view text = trim(file.data);
  if (!file.options.format.empty() && (text.ends_with('}') || text.ends_with(']')) && json_format().recognises(file)) {
    file.source.fail(0, fmt::format("this is JSON, and ⟦--format {}⟧ is for text tables; leave it out, and if need be "
                                    "give ⟦--job-column⟧, ⟦--machine-column⟧ or ⟦--time-column⟧",
                                    file.options.format));
  }
  return delimited_table(file.data, file.source);
}

}  // namespace

Format delimited_format() {
  return {.names = {"wide", "long", "matrix", "csv", "tsv"},
          .may_hold_a_plan = true,
          .recognises = [](const InputFile& /*file*/) { return true; },
          .open = open_delimited};
}

}  // namespace loadstone
