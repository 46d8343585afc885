#include "io/formats/logs/headed_log.h"

#include <fmt/ranges.h>

#include <algorithm>

#include "io/text/lines.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

constexpr std::size_t kMostLogColumns = 500;

bool is_rule_of_dashes(std::string_view line) {
  return line.starts_with("--") && line.find_first_not_of("- ") == std::string_view::npos;
}

std::vector<std::size_t> starts_of_dashes(std::string_view rule) {
  std::vector<std::size_t> starts;
  for (std::size_t at = 0; at < rule.size(); ++at) {
    if (rule[at] == '-' && (at == 0 || rule[at - 1] != '-')) starts.push_back(at);
  }
  return starts;
}

/// Removes the first cell and its separator from the line. A spreadsheet may have put the cell in quotes.
std::string take_log_cell(std::string_view& line, char separator) {
  std::size_t end = line.find(separator);
  std::string cell(trim(line.substr(0, end)));
  if (cell.starts_with('"')) {
    std::string inside;
    std::size_t at = line.find('"') + 1;
    for (; at < line.size(); ++at) {
      if (line[at] == '"') {
        ++at;
        if (!line.substr(at).starts_with('"')) break;
      }
      inside += line[at];
    }
    const std::size_t after = line.find(separator, at);
    if (line[at - 1] == '"' && trim(line.substr(at, after - at)).empty()) {
      cell = trim(inside);
      end = after;
    }
  }
  line.remove_prefix(end == std::string_view::npos ? line.size() : end + 1);
  return cell;
}

}  // namespace

std::optional<HeadedLog> HeadedLog::find(std::string_view text, bool (*fits)(const HeadedLog& log)) {
  constexpr int kMostTitles = 10;
  TextLines lines = TextLines::head_of(text);
  for (int tried = 0; tried <= kMostTitles && lines.next(); ++tried) {
    HeadedLog log;
    log.text_ = text;
    log.header_line_ = lines.number();
    if (TextLines rule = lines; rule.next() && is_rule_of_dashes(rule.text()))
      log.starts_ = starts_of_dashes(rule.untrimmed());
    for (const char separator : {'\0', '|', '\t', ',', ';'}) {
      log.separator_ = separator;
      log.headings_ = log.split(lines.untrimmed());
      while (!log.headings_.empty() && log.headings_.back().empty()) log.headings_.pop_back();
      if (log.headings_.size() > 1 && log.headings_.size() <= kMostLogColumns && fits(log)) return log;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> HeadedLog::column(std::initializer_list<std::string_view> headings) const {
  for (const std::string_view heading : headings) {
    const auto found = std::ranges::find(headings_, heading, lowercase);
    if (found != headings_.end()) return found - headings_.begin();
  }
  return std::nullopt;
}

bool HeadedLog::has_machine_column() const {
  return column({"machine", "machine type", "machine_type", "resource", "worker", "runner", "node", "host", "server",
                 "gpu", "device", "agent"})
      .has_value();
}

void HeadedLog::scan(const Source& source, const std::function<void(Row& cells, std::size_t line)>& visit) const {
  const auto count_bars = [](std::string_view line) { return std::ranges::count(line, '|'); };
  std::ptrdiff_t header_bars = std::ssize(headings_) - 1;
  for (TextLines lines(text_); lines.next_uncommented();) {
    if (lines.number() == header_line_) header_bars = count_bars(lines.text());
    if (lines.number() <= header_line_ || is_rule_of_dashes(lines.text())) continue;
    Row cells = split(lines.untrimmed());
    if (std::ranges::all_of(cells, &std::string::empty)) continue;
    while (cells.size() > headings_.size() && cells.back().empty()) cells.pop_back();
    if (free_column_ && separator_ == '|' && count_bars(lines.text()) > header_bars) {
      // Counted in the line, since a last cell may be empty.
      cells = split(lines.untrimmed());
      const auto free = cells.begin() + static_cast<std::ptrdiff_t>(*free_column_);
      const auto end = free + 1 + count_bars(lines.text()) - header_bars;
      if (lines.text().find('"') == std::string_view::npos && cells.size() <= kMostLogColumns) {
        *free = fmt::to_string(fmt::join(free, end, "|"));
        cells.erase(free + 1, end);
      }
      while (cells.size() > headings_.size() && cells.back().empty()) cells.pop_back();
    }
    if (cells.size() != headings_.size()) {
      source.fail(lines.number(), fmt::format("the row has {} under {}; is the file whole, or does a name hold '{}'?{}",
                                              counted(cells.size(), "cell"), counted(headings_.size(), "heading"),
                                              separator_ == '\t' ? "\\t" : std::string(1, separator_),
                                              cells.size() > headings_.size() ? advice_ : ""));
    }
    if (cells != headings_) visit(cells, lines.number());
  }
}

HeadedLog::Row HeadedLog::split(std::string_view line) const {
  Row cells;
  if (separator_ == 0) {
    for (std::size_t at = 0; at < starts_.size(); ++at) {
      const std::size_t width = at + 1 < starts_.size() ? starts_[at + 1] - starts_[at] : line.size();
      cells.emplace_back(trim(line.substr(std::min(starts_[at], line.size()), width)));
    }
    return cells;
  }
  const bool ends_empty = line.ends_with(separator_);
  while (!line.empty() && cells.size() <= kMostLogColumns) cells.push_back(take_log_cell(line, separator_));
  if (ends_empty) cells.emplace_back();
  return cells;
}

}  // namespace loadstone
