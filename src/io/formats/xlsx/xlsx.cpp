// SpreadsheetML, as in ECMA-376 part 1, section 18.
// One sheet of an xlsx workbook, as a table whose lines are its row numbers. The sheet is the one that the options
// name, or else the only visible one that holds numbers. Formulas give their cached values, and durations seconds.
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <map>
#include <pugixml.hpp>

#include "io/formats/format.h"
#include "io/formats/xlsx/xlsx_sheet.h"
#include "io/formats/xlsx/xlsx_styles.h"
#include "io/formats/xlsx/zip_archive.h"
#include "io/text/decode.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/unicode.h"
#include "io/text/values/from_chars.h"

namespace loadstone {
namespace {

/// Some writers put a namespace prefix on every name.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

constexpr std::size_t kEscapeLength = 7;

/// The UTF-16 unit of an escape such as _x000D_ at the start of the text, or 0.
char32_t escaped_unit(std::string_view text) {
  if (text.size() < kEscapeLength || !text.starts_with("_x") || text[kEscapeLength - 1] != '_') return 0;
  unsigned unit = 0;
  return std::from_chars(&text[2], &text[kEscapeLength - 1], unit, 16).ptr == &text[kEscapeLength - 1] ? unit : 0;
}

std::string unescaped(std::string_view text) {
  const auto is_among = [](char32_t unit, char32_t first) { return unit >= first && unit < first + 0x400; };
  std::string plain;
  while (!text.empty()) {
    const char32_t unit = escaped_unit(text);
    const char32_t low = is_among(unit, 0xD800) ? escaped_unit(text.substr(kEscapeLength)) : 0;
    if (is_among(low, 0xDC00)) {
      append_utf8(plain, 0x10000 + ((unit - 0xD800) << 10U) + (low - 0xDC00));
      text.remove_prefix(2 * kEscapeLength);
    } else if (unit != 0 && !is_among(unit, 0xD800) && !is_among(unit, 0xDC00)) {
      append_utf8(plain, unit);
      text.remove_prefix(kEscapeLength);
    } else {
      plain += text.front();
      text.remove_prefix(1);
    }
  }
  return plain;
}

/// Plain or in formatted runs, without phonetic guides.
std::string rich_text(pugi::xml_node item) {
  std::string text;
  for (const pugi::xml_node part : item) {
    if (local_name(part.name()) == "t") text += part.text().get();
    if (local_name(part.name()) == "r") text += child(part, "t").text().get();
  }
  return unescaped(text);
}

class Workbook {
 public:
  explicit Workbook(const InputFile& file) : file_(file), source_(file.source), archive_(file.data, file.source) {
    std::string path = "xl/workbook.xml";
    for (const Relation& relation : relations_of("")) {
      if (relation.type.ends_with("/officeDocument")) path = relation.path;
    }
    const Part workbook = load(path);
    if (local_name(workbook.root().name()) != "workbook")
      source_.fail(0, "this zip file is not an xlsx workbook; save the table as .xlsx or .csv");
    awaits_calculation_ = child(workbook.root(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    const std::vector<Relation> relations = relations_of(path);
    for (const pugi::xml_node sheet : child(workbook.root(), "sheets")) {
      const std::string id =
          sheet.find_attribute([](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; })
              .value();
      const auto relation = std::ranges::find(relations, id, &Relation::id);
      if (relation == relations.end()) continue;
      const std::string_view state = sheet.attribute("state").as_string("visible");
      sheets_.push_back({unescaped(sheet.attribute("name").value()), relation->path, state == "visible"});
    }
    for (const Relation& relation : relations) {
      if (relation.type.ends_with("/styles")) read_styles(load(relation.path).root());
      if (!relation.type.ends_with("/sharedStrings")) continue;
      const Part strings = load(relation.path);
      for (const pugi::xml_node item : strings.root()) {
        if (local_name(item.name()) == "si") shared_strings_.push_back(rich_text(item));
      }
    }
  }

  SheetCells read(const std::string& wanted) {
    NameIndex names;
    std::vector<std::string> quoted;
    for (const Sheet& sheet : sheets_) {
      if (!wanted.empty() && lowercase(normal_form(sheet.name)) == lowercase(normal_form(wanted)))
        return read_cells(sheet);
      names.find_or_add(sheet.name);
      quoted.push_back(quote(sheet.name));
    }
    for (std::size_t at = 0; at < sheets_.size(); ++at) {
      if (wanted == std::to_string(at + 1)) return read_cells(sheets_[at]);
    }
    if (!wanted.empty())
      source_.fail(0, fmt::format("there is no sheet {} among {}{}", quote(wanted), fmt::join(quoted, ", "),
                                  suggestion(wanted, names)));
    SheetCells chosen;
    bool is_tied = false;
    const auto rank = [&](const SheetCells& cells) {
      return cells.rows.empty() ? 0 : 1 + static_cast<int>(file_.content == Content::kTimes && cells.holds_numbers());
    };
    int best = 0;
    for (const Sheet& sheet : sheets_) {
      if (!sheet.is_visible) continue;
      SheetCells cells = read_cells(sheet);
      const int its_rank = rank(cells);
      if (its_rank == 0 || its_rank < best) continue;
      is_tied = std::exchange(best, its_rank) == its_rank;
      chosen = std::move(cells);
    }
    if (is_tied) {
      source_.fail(0, fmt::format("the sheets {} could each be meant; save one alone, or if it holds the times, choose "
                                  "it with ⟦--sheet⟧",
                                  fmt::join(quoted, ", ")));
    }
    return chosen;
  }

 private:
  struct Part {
    std::unique_ptr<pugi::xml_document> document = std::make_unique<pugi::xml_document>();
    [[nodiscard]] pugi::xml_node root() const { return document->document_element(); }
  };
  struct Relation {
    std::string id;
    std::string type;
    std::string path;
  };
  struct Sheet {
    std::string name;
    std::string path;
    bool is_visible;
  };

  /// Empty if the part is missing. pugixml expands no entities of a document's own.
  Part load(const std::string& path) {
    Part part;
    std::optional<std::string> bytes = archive_.read(path);
    if (!bytes) return part;
    const std::string text = decode_text(std::move(*bytes), {source_.name + ", part " + printable(path, 60)});
    const auto outcome = part.document->load_buffer(
        text.data(), text.size(), pugi::parse_default | pugi::parse_ws_pcdata_single, pugi::encoding_utf8);
    if (outcome.status == pugi::status_out_of_memory) throw std::bad_alloc();
    if (!outcome)
      source_.fail(0, fmt::format("the workbook is damaged: {}: {}", printable(path, 60), outcome.description()));
    return part;
  }

  std::vector<Relation> relations_of(const std::filesystem::path& owner) {
    const Part part = load((owner.parent_path() / "_rels" / (owner.filename().string() + ".rels")).generic_string());
    std::vector<Relation> relations;
    for (const pugi::xml_node node : part.root()) {
      std::string target = node.attribute("Target").value();
      std::ranges::replace(target, '\\', '/');
      const auto path = (owner.parent_path() / target).lexically_normal().relative_path();
      relations.push_back({node.attribute("Id").value(), node.attribute("Type").value(), path.generic_string()});
    }
    return relations;
  }

  void read_styles(pugi::xml_node styles) {
    std::map<int, NumberStyle> custom;
    for (const pugi::xml_node format : child(styles, "numFmts")) {
      custom[format.attribute("numFmtId").as_int()] = style_of_code(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node format : child(styles, "cellXfs")) {
      const int id = format.attribute("numFmtId").as_int();
      styles_.push_back(custom.contains(id) ? custom[id] : built_in_style(id));
    }
  }

  SheetCells read_cells(const Sheet& sheet) {
    const Part part = load(sheet.path);
    if (!part.root()) source_.fail(0, fmt::format("the workbook is damaged: sheet {} is missing", quote(sheet.name)));
    SheetCells cells;
    std::size_t line = 0;
    for (const pugi::xml_node row : child(part.root(), "sheetData")) {
      line = std::max<std::size_t>(line + 1, row.attribute("r").as_uint());
      std::vector<SheetCells::Cell> filled;
      std::size_t next_column = 0;
      for (const pugi::xml_node cell : row) {
        if (local_name(cell.name()) != "c") continue;
        const std::size_t column = column_of(cell.attribute("r").value(), next_column);
        if (column < next_column || column >= SheetCells::kMostColumns)
          source_.fail(line, "the workbook is damaged: cells are out of order");
        std::string text = text_of(cell, line);
        const bool is_typed = std::string_view(cell.attribute("t").as_string("n")) == "n" && !text.starts_with("date");
        if (is_typed && cells.doubts.empty() && style_of(cell) == NumberStyle::kWhole && looks_like_days(text)) {
          cells.doubts.emplace_back(
              line, fmt::format("{} is read as it stands, but may be days, as pandas writes a duration; "
                                "for seconds, save the column as .dt.total_seconds()",
                                quote(text)));
        }
        if (!trim(text).empty()) filled.push_back({column, std::string(trim(text)), is_typed});
        next_column = column + 1;
      }
      if (!filled.empty()) cells.rows.push_back({line, std::move(filled)});
    }
    if (awaits_calculation_) judge_placeholders(child(part.root(), "sheetData"), cells);
    read_layout(part.root(), cells);
    return cells;
  }

  /// A program that cannot calculate stores 0 for every formula, unless it is told the values.
  void judge_placeholders(pugi::xml_node rows, SheetCells& cells) const {
    pugi::xml_node first;
    bool has_values = false;
    for (const pugi::xml_node row : rows) {
      for (const pugi::xml_node cell : row) {
        if (child(cell, "f").empty()) continue;
        const bool is_zero = std::string_view(child(cell, "v").text().get()) == "0";
        has_values = has_values || !is_zero;
        if (is_zero && first.empty()) first = cell;
      }
    }
    if (first.empty()) return;
    cells.doubts.emplace_back(first.parent().attribute("r").as_uint(),
                              fmt::format("cell {} holds a formula that {} calculated; open the workbook in a "
                                          "spreadsheet program, recalculate it and save it",
                                          quote(first.attribute("r").value()),
                                          has_values ? "is read as 0, but was perhaps never" : "was never"));
    if (!has_values) source_.fail(cells.doubts.back().first, cells.doubts.back().second);
  }

  static void read_layout(pugi::xml_node sheet, SheetCells& cells) {
    std::size_t next_column = 0;  // Ranges rise, so none is walked twice.
    for (const pugi::xml_node range : child(sheet, "cols")) {
      if (!range.attribute("hidden").as_bool()) continue;
      const std::size_t end = std::min<std::size_t>(range.attribute("max").as_uint(), SheetCells::kMostColumns);
      next_column = std::max<std::size_t>(next_column + 1, range.attribute("min").as_uint()) - 1;
      for (; next_column < end; ++next_column) cells.is_hidden[next_column] = true;
    }
    const auto line_of = [](std::string_view reference) {
      return parse_count(reference.substr(reference.find_last_not_of("0123456789") + 1)).value_or(0);
    };
    for (const pugi::xml_node range : child(sheet, "mergeCells")) {
      const auto [first, last] = split_at_last(range.attribute("ref").value(), ":");
      cells.merged.push_back({line_of(first), line_of(last), column_of(first, 0),
                              std::min(column_of(last, 0), SheetCells::kMostColumns - 1)});
    }
  }

  static std::size_t column_of(std::string_view reference, std::size_t if_absent) {
    std::size_t number = 0;
    for (const char letter : reference.substr(0, 4)) {
      if (letter >= 'A' && letter <= 'Z') number = (number * 26) + (letter - 'A' + 1);
    }
    return number == 0 ? if_absent : number - 1;
  }

  [[nodiscard]] std::string text_of(pugi::xml_node cell, std::size_t line) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    if (type == "inlineStr") return rich_text(child(cell, "is"));
    const pugi::xml_text value = child(cell, "v").text();
    const std::string_view text = value.get();
    if (text.empty() && !child(cell, "f").empty() && (type != "str" || child(cell, "v").empty())) {
      source_.fail(
          line,
          fmt::format(
              "cell {} holds a formula with no saved value; open the workbook in a spreadsheet program and save it",
              quote(cell.attribute("r").value())));
    }
    if (text.empty()) return {};
    if (type == "s") {
      if (value.as_ullong() >= shared_strings_.size())
        source_.fail(line, "the workbook is damaged: a cell's text is missing");
      return shared_strings_[value.as_ullong()];
    }
    if (type == "b") return text == "0" ? "FALSE" : "TRUE";
    double number = 0;
    const char* end = value.get() + text.size();
    if (type != "n" || number_from_chars({value.get(), end}, number).ptr != end) return unescaped(text);
    return styled_number(number, style_of(cell));
  }

  [[nodiscard]] NumberStyle style_of(pugi::xml_node cell) const {
    const std::size_t index = cell.attribute("s").as_uint();
    return index < styles_.size() ? styles_[index] : NumberStyle::kNumber;
  }

  const InputFile& file_;
  const Source& source_;
  ZipArchive archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> shared_strings_;
  std::vector<NumberStyle> styles_;
  bool awaits_calculation_ = false;
};

}  // namespace

Format xlsx_format() {
  return {.names = {"xlsx"},
          .is_binary = true,
          .may_hold_a_plan = true,
          .recognises = [](const InputFile& file) { return file.data.starts_with("PK\x03\x04"); },
          .open = [](InputFile& file) -> std::unique_ptr<Table> {
            return table_of_sheet(Workbook(file).read(file.options.sheet), file);
          }};
}

}  // namespace loadstone
