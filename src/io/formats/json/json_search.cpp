// Finds the table in a JSON object that is not of one of Loadstone's own shapes.
#include <algorithm>
#include <array>

#include "io/formats/json/json_keys.h"
#include "io/formats/json/json_shapes.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

using JsonValue = JsonTree::Value;

bool is_json_object(const JsonValue& value) { return value.kind == JsonTree::Kind::kObject; }

bool mentions_time(std::string_view key) {
  constexpr std::array<std::string_view, 6> kWords{"time", "duration", "elapsed", "second", "millis", "mean"};
  const std::string lower = lowercase(key);
  return heads_the_time(key) ||
         std::ranges::any_of(kWords, [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

/// Whether {"job": {key: value}} is a record, and not a time for each machine.
bool is_record_field(const JsonValue& field) { return !field.is_scalar() || !is_time_like(field.text); }

struct ListAtPath {
  std::string path;
  JsonValue list;
};

void find_lists(const JsonTree& tree, const JsonValue& object, const std::string& path,
                std::vector<ListAtPath>& found) {
  constexpr std::size_t kMostLists = 100;
  for (const JsonValue& member : tree.children(object)) {
    const std::optional<JsonValue> first = tree.first_child(member);
    if (!first || found.size() == kMostLists || path.size() + member.key.size() > kMaxJsonPathBytes) continue;
    const std::string inner = dotted_path(path, member.key);
    if (is_json_object(member)) {
      find_lists(tree, member, inner, found);
    } else if (is_json_object(*first) || starts_with_a_name(tree, *first)) {
      found.push_back({inner, member});
    }
  }
}

/// Whether the value, or the first item of a list, has a key that `fits`, at any depth.
template <typename Fits>
bool has_key_that(const JsonTree& tree, const JsonValue& value, const Fits& fits) {
  if (value.kind == JsonTree::Kind::kArray) {
    const std::optional<JsonValue> first = tree.first_child(value);
    return first && has_key_that(tree, *first, fits);
  }
  return std::ranges::any_of(tree.children(value), [&](const JsonValue& member) {
    return fits(member.key) || has_key_that(tree, member, fits);
  });
}

ListAtPath choose_list(const JsonTree& tree, std::vector<ListAtPath> lists, const InputFile& file) {
  const auto narrow_to = [&](const auto& fits) {
    if (std::ranges::any_of(lists, fits)) std::erase_if(lists, std::not_fn(fits));
  };
  for (const std::string& column : named_columns(file.options)) {
    narrow_to([&](const ListAtPath& at) { return column.starts_with(at.path + "."); });
    const std::string_view key = std::string_view(column).substr(column.rfind('.') + 1);
    narrow_to([&](const ListAtPath& at) {
      return has_key_that(tree, at.list, [&](std::string_view other) { return other == key; });
    });
  }
  narrow_to([](const ListAtPath& at) { return !leads_aside(at.path); });
  narrow_to([&](const ListAtPath& at) {
    return !is_json_object(tree.first_child(at.list).value_or(at.list)) || has_key_that(tree, at.list, mentions_time);
  });
  if (lists.size() > 1) {
    const std::vector<JsonValue> fields = tree.children(tree.first_child(lists[0].list).value_or(lists[0].list));
    const auto time = std::ranges::find_if(fields, [](const JsonValue& field) {
      return meaning_of_field(field.key).role == FieldRole::kDuration && field.is_scalar();
    });
    file.source.fail(lists[1].list.line,
                     fmt::format("both {} and {} could hold the times; choose one with ⟦--time-column {}.KEY⟧{}",
                                 quote(lists[0].path), quote(lists[1].path), printable(lists[0].path, 200),
                                 time == fields.end() ? ""
                                                      : fmt::format(", as in ⟦--time-column {}⟧",
                                                                    quote(dotted_path(lists[0].path, time->key)))));
  }
  return lists.front();
}

/// The one object beside a config, or within a wrapper, if there is such.
std::optional<JsonValue> object_beside_config(const JsonTree& tree, std::vector<JsonValue> members) {
  const auto is_aside = [](const JsonValue& member) { return !member.is_scalar() && leads_aside(member.key); };
  const bool has_config = std::ranges::any_of(members, is_aside);
  std::erase_if(members,
                [&](const JsonValue& member) { return is_aside(member) || (has_config && member.is_scalar()); });
  if (members.size() != 1 || !is_json_object(members[0])) return std::nullopt;
  const std::string_view key = members[0].key;
  const bool is_named_so = mentions_time(key) || key_holds_jobs(key) || key_only_wraps(key);
  // Alone, {"data": {"big": 1}} is a job; {"data": {"durations": {...}}} is not.
  const auto holds_times = [](const JsonValue& one) {
    return is_json_object(one) && one.key.ends_with('s') && (heads_the_time(one.key) || one.key == "timings");
  };
  const bool wraps =
      holds_times(members[0]) ||
      ((key_holds_jobs(key) || key_only_wraps(key)) && has_like_members(tree, tree.children(members[0]))) ||
      (key_only_wraps(key) && std::ranges::any_of(tree.children(members[0]), holds_times));
  return (has_config && is_named_so) || wraps ? std::optional(members[0]) : std::nullopt;
}

std::unique_ptr<Table> table_at_path(const std::shared_ptr<const JsonTree>& tree, const JsonValue& object,
                                     const std::string& path, const InputFile& file) {
  const std::vector<JsonValue> members = tree->children(object);
  if (!has_like_members(*tree, members)) {
    std::vector<ListAtPath> lists;
    find_lists(*tree, object, path, lists);
    if (!lists.empty()) {
      const ListAtPath chosen = choose_list(*tree, std::move(lists), file);
      return table_of_list(tree, chosen.list, chosen.path, file);
    }
    if (const auto inner = object_beside_config(*tree, members))
      return table_at_path(tree, *inner, dotted_path(path, inner->key), file);
  }
  const auto objects = std::ranges::count_if(members, is_json_object);
  // {"version": 2, "durations": {...}}. Any other number beside it could be a job.
  const auto is_label = [](const JsonValue& member) {
    return member.kind != JsonTree::Kind::kNumber || lowercase(member.key).find("version") != std::string::npos;
  };
  if (objects == 1 && members.size() > 1 && std::ranges::all_of(members, is_label)) {
    const JsonValue& inner = *std::ranges::find_if(members, is_json_object);
    if (std::ranges::none_of(members, [](const JsonValue& member) { return member.kind == JsonTree::Kind::kArray; }))
      return table_at_path(tree, inner, dotted_path(path, inner.key), file);
  }
  if (objects > 0 && objects == std::ssize(members) && !file.options.transpose &&
      (!named_columns(file.options).empty() || std::ranges::any_of(tree->children(members[0]), is_record_field)))
    return table_of_records(*tree, object, path, file);
  return table_of_jobs(tree, object, file);
}

}  // namespace

bool has_like_members(const JsonTree& tree, const std::vector<JsonTree::Value>& members) {
  if (members.size() < 2 || !std::ranges::all_of(members, is_json_object)) return false;
  const std::optional<JsonValue> field = tree.first_child(members[0]);
  return field && std::ranges::count(tree.children(members[1]), field->key, &JsonValue::key) > 0;
}

bool is_one_record(const JsonTree& tree, const JsonTree::Value& object) {
  const std::vector<JsonValue> fields = tree.children(object);
  const auto names_a_job = [](const JsonValue& field) {
    return field.kind == JsonTree::Kind::kString && !is_time_like(field.text) &&
           (heading_of(field.key) == Heading::kJob || heading_of(field.key) == Heading::kLabel);
  };
  return std::ranges::all_of(fields, &JsonValue::is_scalar) && std::ranges::any_of(fields, names_a_job);
}

std::unique_ptr<Table> table_in_object(const std::shared_ptr<const JsonTree>& tree, const InputFile& file) {
  return table_at_path(tree, tree->root(), "", file);
}

}  // namespace loadstone
