// SpreadsheetML, as in ECMA-376 part 1, section 18.
// One sheet of an xlsx workbook, as a table whose lines are its row numbers. The sheet is the one that the options
// name, or else the only visible one that holds data. Formulas give their cached values, and durations seconds.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <map>
#include <pugixml.hpp>

#include "io/formats/format.h"
#include "io/formats/zip_archive.h"
#include "io/text/decode.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

constexpr std::size_t kMostColumns = 16384;  // XFD

/// Some writers put a namespace prefix on every name.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

/// Characters that XML cannot hold are written as _x000D_.
std::string unescaped(std::string text) {
  constexpr std::size_t kLength = 7;
  for (std::size_t at = 0; (at = text.find("_x00", at)) != std::string::npos && at + kLength <= text.size(); ++at) {
    unsigned code = 0;
    const char* digits = text.data() + at + 4;
    if (std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2 && digits[2] == '_' && code > 0 &&
        code < 0x80) {
      text.replace(at, kLength, 1, static_cast<char>(code));
    }
  }
  return text;
}

/// Plain or in formatted runs, without phonetic guides.
std::string rich_text(pugi::xml_node item) {
  std::string text;
  for (const pugi::xml_node part : item) {
    if (local_name(part.name()) == "t") text += part.text().get();
    if (local_name(part.name()) == "r") text += child(part, "t").text().get();
  }
  return unescaped(std::move(text));
}

enum class Style { kNumber, kDuration, kDate };

Style style_of_code(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = lowercase(code.substr(at + 1, end - at - 1));
      if (code[at] == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos)
        return Style::kDuration;
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += lowercase(code.substr(at, 1));
    }
  }
  const auto has = [&](const char* any_of) { return letters.find_first_of(any_of) != std::string::npos; };
  if (has("hs") && !has("y") && !(has("d") && has("/-"))) return Style::kDuration;
  return has("ymd") ? Style::kDate : Style::kNumber;
}

Style built_in_style(int id) {
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return Style::kDuration;
  return (id >= 14 && id <= 17) || id == 22 ? Style::kDate : Style::kNumber;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const Source& source) : source_(source), archive_(bytes, source) {
    std::string path = "xl/workbook.xml";
    for (const Relation& relation : relations_of("")) {
      if (relation.type.ends_with("/officeDocument")) path = relation.path;
    }
    const Part workbook = load(path);
    if (local_name(workbook.root().name()) != "workbook")
      source.fail(0, "this zip file is not an xlsx workbook; save the table as .xlsx or .csv");
    const std::vector<Relation> relations = relations_of(path);
    for (const pugi::xml_node sheet : child(workbook.root(), "sheets")) {
      const std::string id =
          sheet.find_attribute([](pugi::xml_attribute attribute) { return local_name(attribute.name()) == "id"; })
              .value();
      const auto relation = std::ranges::find(relations, id, &Relation::id);
      if (relation == relations.end()) continue;
      const std::string_view state = sheet.attribute("state").as_string("visible");
      sheets_.push_back({sheet.attribute("name").value(), relation->path, state == "visible"});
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

  std::unique_ptr<Table> read(const std::string& wanted) {
    NameIndex names;
    std::vector<std::string> quoted;
    for (const Sheet& sheet : sheets_) {
      if (!wanted.empty() && lowercase(sheet.name) == lowercase(wanted)) return read_cells(sheet);
      names.find_or_add(sheet.name);
      quoted.push_back(quote(sheet.name));
    }
    for (std::size_t at = 0; at < sheets_.size(); ++at) {
      if (wanted == std::to_string(at + 1)) return read_cells(sheets_[at]);
    }
    if (!wanted.empty())
      source_.fail(0, fmt::format("there is no sheet {} among {}{}", quote(wanted), fmt::join(quoted, ", "),
                                  suggestion(wanted, names)));
    auto chosen = std::make_unique<GridTable>();
    for (const Sheet& sheet : sheets_) {
      auto table = sheet.is_visible ? read_cells(sheet) : std::make_unique<GridTable>();
      if (table->empty()) continue;
      if (!chosen->empty())
        source_.fail(
            0,
            fmt::format(
                "the sheets {} could each be meant; save one alone, or if it holds the times, choose it with --sheet",
                fmt::join(quoted, ", ")));
      chosen = std::move(table);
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
      const auto path = (owner.parent_path() / node.attribute("Target").value()).lexically_normal().relative_path();
      relations.push_back({node.attribute("Id").value(), node.attribute("Type").value(), path.generic_string()});
    }
    return relations;
  }

  void read_styles(pugi::xml_node styles) {
    std::map<int, Style> custom;
    for (const pugi::xml_node format : child(styles, "numFmts")) {
      custom[format.attribute("numFmtId").as_int()] = style_of_code(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node format : child(styles, "cellXfs")) {
      const int id = format.attribute("numFmtId").as_int();
      styles_.push_back(custom.contains(id) ? custom[id] : built_in_style(id));
    }
  }

  std::unique_ptr<GridTable> read_cells(const Sheet& sheet) {
    const Part part = load(sheet.path);
    if (!part.root()) source_.fail(0, fmt::format("the workbook is damaged: sheet {} is missing", quote(sheet.name)));
    auto table = std::make_unique<GridTable>();
    std::size_t line = 0;
    for (const pugi::xml_node row : child(part.root(), "sheetData")) {
      line = std::max<std::size_t>(line + 1, row.attribute("r").as_uint());
      std::size_t next_column = 0;
      for (const pugi::xml_node cell : row) {
        if (local_name(cell.name()) != "c") continue;
        const std::size_t column = column_of(cell.attribute("r").value(), next_column);
        if (column < next_column || column >= kMostColumns)
          source_.fail(line, "the workbook is damaged: cells are out of order");
        table->add_cell(column, text_of(cell, line));
        next_column = column + 1;
      }
      table->end_row(line);
    }
    return table;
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
    if (type != "n" || std::from_chars(value.get(), end, number).ptr != end) return unescaped(std::string(text));
    const std::size_t index = cell.attribute("s").as_uint();
    const Style style = index < styles_.size() ? styles_[index] : Style::kNumber;
    // A duration is a fraction of a day, good to about a microsecond. A date stays a word, so that it is never a time.
    if (style == Style::kDuration) return fmt::to_string(std::round(number * 86400e6) / 1e6);
    return style == Style::kDate ? fmt::format("date {}", number) : fmt::to_string(number);
  }

  const Source& source_;
  ZipArchive archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> shared_strings_;
  std::vector<Style> styles_;
};

}  // namespace

Format xlsx_format() {
  return {.names = {"xlsx"},
          .is_binary = true,
          .may_hold_a_plan = true,
          .recognises = [](const InputFile& file) { return file.data.starts_with("PK\x03\x04"); },
          .open = [](InputFile& file) -> std::unique_ptr<Table> {
            return Workbook(file.data, file.source).read(file.options.sheet);
          }};
}

}  // namespace loadstone
