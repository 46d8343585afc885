#pragma once

// What the readers of test reports in XML share.

#include <deque>
#include <memory>
#include <pugixml.hpp>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>

#include "io/formats/format.h"
#include "io/formats/text_grid.h"

namespace loadstone {

/// Whatever its namespace.
bool is_element(pugi::xml_node node, std::string_view name);

/// The first of these attributes that is not blank.
std::string_view attribute_among(pugi::xml_node node, std::initializer_list<const char*> names,
                                 std::string_view otherwise = {});

/// The name of the first element, found without parsing. Empty if the text is not XML.
std::string_view xml_root_name(std::string_view text);

struct TestCase {
  std::string_view group{};
  std::string_view name{};
  std::string_view time{};
  std::string_view status{};
  std::string_view file{};
  std::string_view suite{};
  std::string_view project{};
  std::size_t line = 0;
};

/// A parsed report, and the table of its cases.
class XmlReport {
 public:
  XmlReport(const InputFile& file, std::string format);

  [[nodiscard]] pugi::xml_node document() const { return document_; }
  /// Call in the document's order. Fails if the node lies too deep.
  std::size_t line_of(pugi::xml_node node, std::size_t depth);
  /// Keeps text that a case is to refer to.
  std::string_view keep(std::string text) { return kept_.emplace_back(std::move(text)); }

  /// `whole_time` is that of the class, file or package that holds just these cases, or empty.
  void add(std::span<const TestCase> cases, std::string_view whole_time);
  std::unique_ptr<Table> finish();

 private:
  std::size_t line_at(std::ptrdiff_t offset);

  const InputFile& file_;
  pugi::xml_document document_;
  std::unique_ptr<TextGrid> table_;
  std::deque<std::string> kept_;
  std::unordered_map<std::string, std::string> first_file_;  // By job.
  RowTally untimed_;
  std::size_t containers_ = 0;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace loadstone
