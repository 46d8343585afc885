#include "io/formats/json/json_outline.h"

#include <algorithm>

#include "history/test_names.h"
#include "io/formats/json/json_shapes.h"
#include "io/text/values/quantities.h"

namespace loadstone {

const JsonOutline::Field* JsonOutline::Entry::field(FieldRole role) const {
  const Field* best = nullptr;
  for (const Field& one : fields) {
    if (one.meaning.role == role && (best == nullptr || one.meaning.rank < best->meaning.rank)) best = &one;
  }
  return best;
}

std::string_view JsonOutline::Entry::text(FieldRole role) const {
  const Field* best = field(role);
  return best == nullptr ? std::string_view() : best->text;
}

JsonOutline::JsonOutline(const JsonTree& tree, std::string_view group, const Source& source)
    : tree_(tree), group_(group), source_(source) {
  if (is_one_job(tree.root())) {
    add_record(tree.root(), "", level_at("", "", kNone), kNone);
  } else {
    add_value(tree.root(), "", kNone);
  }
}

/// Some tools write a file for each job, with its steps.
bool JsonOutline::is_one_job(const Value& root) const {
  constexpr std::size_t kMostFields = 200;
  if (root.kind != JsonTree::Kind::kObject) return false;
  const std::vector<Value> members = tree_.children(root);
  const auto has = [&](FieldRole role) {
    return std::ranges::any_of(
        members, [&](const Value& one) { return one.is_scalar() && meaning_of_field(one.key).role == role; });
  };
  const auto are_parts = [](const Value& one) { return !one.is_scalar() && key_holds_parts(one.key); };
  return members.size() <= kMostFields && (has(FieldRole::kDuration) || has(FieldRole::kEnd)) &&
         (has(FieldRole::kFullName) || (has(FieldRole::kName) && std::ranges::any_of(members, are_parts)));
}

void JsonOutline::add_value(const Value& value, const std::string& path, int record) {
  // A tool may key its logs by text of any length, and no times lie there.
  if (path.size() > kMaxJsonPathBytes) return;
  if (value.is_scalar()) {
    if (record != kNone && !value.text.empty()) add_field(value, path, record);
  } else if (value.kind == JsonTree::Kind::kArray || holds_named_records(value)) {
    add_records(value, path, record);
  } else {
    for (const Value& member : tree_.children(value)) add_value(member, dotted_path(path, member.key), record);
  }
}

void JsonOutline::add_records(const Value& list, const std::string& path, int parent) {
  int level = kNone;
  for (const Value& item : tree_.children(list)) {
    if (item.kind != JsonTree::Kind::kObject) continue;
    if (level == kNone) level = level_at(path, list.key, parent == kNone ? kNone : records_[parent].level);
    add_record(item, list.key, level, parent);
  }
}

void JsonOutline::add_record(const Value& object, std::string_view list_key, int level, int parent) {
  const int record = static_cast<int>(records_.size());
  records_.push_back({parent, level, object.line, object.key, list_key});
  for (const Value& member : tree_.children(object)) add_value(member, std::string(member.key), record);
}

void JsonOutline::add_field(const Value& value, std::string_view path, int record) {
  const int number = field_paths_.find_or_add(path);
  if (number == std::ssize(meanings_)) meanings_.push_back(meaning_of_field(path));
  std::vector<Field>& fields = records_[record].fields;
  if (!group_.empty() && path == group_) fields.push_back({{FieldRole::kGroup}, number, value.text});
  FieldMeaning meaning = meanings_[number];
  // An id such as "a_spec.rb[1:2]" is what its runner takes.
  if (meaning.role == FieldRole::kId && starts_with_file(value.text)) meaning = {FieldRole::kFullName};
  const bool is_flag = meaning.role == FieldRole::kFlag && !heads_exit_codes(path);
  const std::string_view text = is_flag ? status_of_flag(path, value.text) : value.text;
  if (meaning.role != FieldRole::kNone) fields.push_back({meaning, number, text});
}

int JsonOutline::level_at(std::string_view path, std::string_view key, int parent) {
  if (parent != kNone && !key.empty() && levels_[parent].key == key) return parent;
  // {"a.test.js": [...], "b.test.js": [...]} is one level.
  if (starts_with_file(key)) {
    path.remove_suffix(std::min(path.size(), key.size() + 1));
    key = {};
  }
  std::string whole = dotted_path(parent == kNone ? "" : levels_[parent].path, path);
  if (whole.size() > kMaxJsonPathBytes)
    source_.fail(0, fmt::format("a dotted path is past the limit of {} bytes", kMaxJsonPathBytes));
  const int level = level_paths_.find_or_add(fmt::format("{} {}", parent, path));
  if (level == std::ssize(levels_)) levels_.push_back({std::move(whole), key, parent});
  return level;
}

bool JsonOutline::holds_named_records(const Value& object) const {
  const std::optional<Value> first = tree_.first_child(object);
  if (!first || first->kind != JsonTree::Kind::kObject) return false;
  const std::vector<Value> members = tree_.children(object);
  if (members.size() == 1) return key_holds_jobs(object.key);
  return has_like_members(tree_, members);
}

}  // namespace loadstone
