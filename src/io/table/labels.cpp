#include "io/table/labels.h"

#include <algorithm>

#include "history/test_names.h"
#include "io/formats/format.h"
#include "io/table/layout/column_roles.h"
#include "io/table/times/cells.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/values/quantities.h"
#include "model/test_ids.h"

namespace loadstone {
namespace {

/// As "tests/guide.txt::guide.txt", but not "shop.CartTest::adds".
bool is_in_named_file(std::string_view name) {
  const std::string_view head = name.substr(0, name.find("::"));
  return head.size() < name.size() && has_extension(head) &&
         (head.find('/') != std::string_view::npos || head.ends_with(".txt") || head.ends_with(".rst") ||
          head.ends_with(".md"));
}

std::string part_of_name(std::string_view name, const std::string& group_by) {
  if (!is_part_of_name(group_by)) return {};
  // A pytest id's file may have any ending, and any mark in its path.
  if (is_in_named_file(name)) {
    const std::string_view stem = id_stem(name);
    return std::string(stem.substr(0, group_by == "file" ? stem.find("::") : stem.rfind("::")));
  }
  if (group_by == "class") return std::string(class_in_name(name));
  // A Java class holds its inner classes.
  const std::string_view file = file_in_name(name);
  return std::string(starts_with_file(name) || !has_container(name) ? file : file.substr(0, file.find('$')));
}

}  // namespace

LabelsByJob read_labels(const TableInput& input) {
  const Columns& columns = input.columns;
  const auto file = std::ranges::find(columns.headings, "file", lowercase);
  const bool wants_files = minds_files(input.options) && file != columns.headings.end();
  const bool is_numbered = heads_ids(heading_at(columns, columns.job_column.value_or(0)));
  const auto scope =
      std::ranges::find(columns.headings, std::string_view(is_numbered ? "cluster" : "job_scope"), lowercase);
  const bool wants_scopes = input.is_one_of_several && scope != columns.headings.end();
  if ((!columns.group_column && !wants_files && !wants_scopes) || input.options.transpose) return {};
  LabelsByJob labels;
  std::string room;
  std::size_t row = 0;
  input.table.scan([&](const Record& record) {
    if (record.line < columns.first_line || (input.is_free_form() && is_comment(record))) return true;
    const std::string job = columns.job_column
                                ? std::string(joined_name(record, *columns.job_column, columns.more_job_columns, room))
                                : name_or_number(columns.row_names, row++, 'J');
    JobLabels& known = labels[job];
    if (wants_files) known.file = record.cell(file - columns.headings.begin());
    if (wants_scopes) known.scope = record.cell(scope - columns.headings.begin());
    const std::string_view group = columns.group_column ? record.cell(*columns.group_column) : "";
    if (group.empty()) return true;
    check_name(group, "group", record.line, input.source);
    if (!known.group.empty() && known.group != group && !input.allows_repeats) {
      input.source.fail(record.line, fmt::format("job {} is in the group {} here, but in {} above; keep one",
                                                 quote(job), quote(group), quote(known.group)));
    }
    // A report's cases of one name are one job, whose group must not depend on their order.
    if (known.group.empty() || input.table.traits().repeats != Repeats::kSum || group < known.group)
      known.group = group;
    return true;
  });
  return labels;
}

std::vector<std::string> groups_of_history(std::span<const std::string> jobs, const LabelsByJob& labels,
                                           const std::string& group_by) {
  std::vector<std::string> groups(jobs.size());
  for (std::size_t job = 0; job < jobs.size() && !group_by.empty(); ++job) {
    const auto found = labels.find(jobs[job]);
    const bool is_labelled = found != labels.end() && !found->second.group.empty();
    groups[job] = is_labelled ? found->second.group : part_of_name(jobs[job], group_by);
  }
  return groups;
}

std::vector<std::string> groups_of_list(std::span<const std::string> listed, std::span<const Ancestry> ancestry,
                                        std::span<const std::string> history, std::span<const std::string> groups,
                                        const std::string& group_by) {
  std::vector<std::string> result(listed.size());
  if (group_by.empty()) return result;
  // A new test joins the group of the tests of its class.
  std::unordered_map<std::string, std::string> group_of_class;
  for (std::size_t job = 0; job < history.size(); ++job) {
    if (!has_container(history[job])) continue;
    std::string& group = group_of_class[dotted_name(class_in_name(history[job]))];
    if (group.empty() || groups[job] < group) group = groups[job];
  }
  for (std::size_t at = 0; at < listed.size(); ++at) {
    std::string& group = result[at];
    const std::vector<int>& ancestors = ancestry[at].jobs;
    const bool spans_groups =
        std::ranges::any_of(ancestors, [&](int job) { return groups[job] != groups[ancestors.front()]; });
    // A folder or a package is not in one of its own files.
    if (!is_part_of_name(group_by) || !(starts_with_file(listed[at]) || is_in_named_file(listed[at]) || spans_groups)) {
      for (const int job : ancestors) group = group.empty() ? groups[job] : std::min(group, groups[job]);
      const std::string dotted = dotted_name(listed[at]);
      for (std::string_view outer = dotted_parent(dotted); group.empty() && !outer.empty();
           outer = dotted_parent(outer)) {
        if (const auto found = group_of_class.find(std::string(outer)); found != group_of_class.end())
          group = found->second;
      }
    }
    if (group.empty()) group = part_of_name(listed[at], group_by);
  }
  return result;
}

}  // namespace loadstone
