// Tells which of the shapes in json_shapes.h a JSON file has.
#include "io/formats/json/json_shapes.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

bool is_list_of_times(const JsonTree& tree, const JsonTree::Value& list) {
  const std::optional<JsonTree::Value> first = tree.first_child(list);
  return list.kind == JsonTree::Kind::kArray &&
         (!first || (first->kind != JsonTree::Kind::kObject && !starts_with_a_name(tree, *first)));
}

std::unique_ptr<Table> times_in_json(const std::shared_ptr<const JsonTree>& tree, const InputFile& file) {
  const Source& source = file.source;
  const JsonTree::Value root = tree->root();
  if (root.is_scalar()) source.fail(root.line, "expected a JSON object or list of times");
  if (root.kind == JsonTree::Kind::kArray) {
    std::unique_ptr<Table> report = table_of_report(*tree, file);
    return report ? std::move(report) : table_of_list(tree, root, "", file);
  }
  if (const auto format = tree->member(root, "format"); format && format->text.starts_with("loadstone-result/")) {
    source.fail(0, "this is a result, which holds no times; give it as --prediction");
  }
  if (const auto times = tree->member(root, "times"); times && is_list_of_times(*tree, *times)) {
    for (const JsonTree::Value& member : tree->children(root)) {
      if (member.key != "times" && member.key != "jobs" && member.key != "machines")
        source.warn(member.line, quote(member.key) + " is ignored");
    }
    return table_of_rows(tree, *times, tree->member(root, file.options.transpose ? "machines" : "jobs"),
                         tree->member(root, file.options.transpose ? "jobs" : "machines"), file);
  }
  // As pandas writes with orient="split".
  if (const auto data = tree->member(root, "data");
      data && data->kind == JsonTree::Kind::kArray && tree->member(root, "columns")) {
    return table_of_rows(tree, *data, tree->member(root, "index"), tree->member(root, "columns"), file);
  }
  if (const auto jobs = tree->member(root, "jobs");
      jobs && jobs->kind == JsonTree::Kind::kArray && tree->member(root, "machines")) {
    source.fail(jobs->line, "there are 'jobs' and 'machines', but no list of rows named 'times'");
  }
  if (is_one_record(*tree, root)) return table_of_records(*tree, root, "", file);
  std::unique_ptr<Table> report = table_of_report(*tree, file);
  return report ? std::move(report) : table_in_object(tree, file);
}

std::unique_ptr<Table> plan_in_json(const std::shared_ptr<const JsonTree>& tree, const InputFile& file) {
  const Source& source = file.source;
  JsonTree::Value jobs = tree->root();
  if (const auto format = tree->member(jobs, "format");
      format && format->text.starts_with("loadstone-result/") && format->text != kResultFormat) {
    source.fail(format->line, fmt::format("the format {} is from a later Loadstone; this one reads '{}'",
                                          quote(format->text), kResultFormat));
  }
  if (const auto assignment = tree->member(jobs, "assignment"); assignment && !assignment->is_scalar())
    jobs = *assignment;
  if (jobs.kind == JsonTree::Kind::kArray) return table_of_records(*tree, jobs, "", file);
  if (jobs.is_scalar()) source.fail(jobs.line, R"(expected a result, or an object such as {"job": "machine"})");
  return table_of_jobs(tree, jobs, file);
}

std::unique_ptr<Table> open_json(InputFile& file) {
  const auto tree = std::make_shared<const JsonTree>(std::move(file.data), file.source);
  return file.content == Content::kPlan ? plan_in_json(tree, file) : times_in_json(tree, file);
}

}  // namespace

std::unique_ptr<Table> table_of_list(const std::shared_ptr<const JsonTree>& tree, const JsonTree::Value& list,
                                     std::string_view path, const InputFile& file) {
  const std::optional<JsonTree::Value> first = tree->first_child(list);
  if (file.content == Content::kPlan || (first && first->kind == JsonTree::Kind::kObject))
    return table_of_records(*tree, list, path, file);
  if (first && starts_with_a_name(*tree, *first)) return table_of_named_rows(*tree, list, file.source);
  return table_of_rows(tree, list, std::nullopt, std::nullopt, file);
}

Format json_format() {
  return {.names = {"json"},
          .may_hold_a_plan = true,
          .recognises = [](const InputFile& file) { return looks_like_json(file.data); },
          .open = open_json};
}

}  // namespace loadstone
