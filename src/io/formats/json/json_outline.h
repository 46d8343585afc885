#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/json/json_keys.h"
#include "io/formats/json/json_tree.h"
#include "model/name_index.h"

namespace loadstone {

/// The records of a JSON file at any depth, each with those of its fields whose keys mean something. A record is an
/// object in a list, or one of several like objects under their names. The tree must outlive the outline.
class JsonOutline {
 public:
  static constexpr int kNone = -1;

  struct Field {
    FieldMeaning meaning;
    int path = 0;
    std::string_view text;
  };
  struct Entry {
    int parent = kNone;
    int level = 0;
    std::size_t line = 0;
    std::string_view key;       // Its name, if it is not in a list.
    std::string_view list_key;  // Of what holds it.
    std::vector<Field> fields{};

    /// The best with this role, or null.
    [[nodiscard]] const Field* field(FieldRole role) const;
    [[nodiscard]] std::string_view text(FieldRole role) const;
  };
  /// The records at one path. Suites within suites are of one level.
  struct Level {
    std::string path;
    std::string_view key;
    int parent = kNone;
  };

  /// The field at the path `group` gets FieldRole::kGroup too.
  JsonOutline(const JsonTree& tree, std::string_view group, const Source& source);

  /// A parent comes before its children, among records as among levels.
  [[nodiscard]] std::span<const Entry> records() const { return records_; }
  [[nodiscard]] std::span<const Level> levels() const { return levels_; }
  /// From its record.
  [[nodiscard]] std::string_view path_of(const Field& field) const { return field_paths_.name(field.path); }

 private:
  using Value = JsonTree::Value;

  void add_value(const Value& value, const std::string& path, int record);
  void add_records(const Value& list, const std::string& path, int parent);
  void add_record(const Value& object, std::string_view list_key, int level, int parent);
  void add_field(const Value& value, std::string_view path, int record);
  int level_at(std::string_view path, std::string_view key, int parent);
  [[nodiscard]] bool is_one_job(const Value& root) const;
  [[nodiscard]] bool holds_named_records(const Value& object) const;

  const JsonTree& tree_;
  std::string_view group_;
  const Source& source_;
  std::vector<Entry> records_;
  std::vector<Level> levels_;
  NameIndex level_paths_;
  NameIndex field_paths_;
  std::vector<FieldMeaning> meanings_;  // One a field's path.
};

}  // namespace loadstone
