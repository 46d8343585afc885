#include <array>
#include <utility>

#include "io/formats/json/json_shapes.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// A long table: job, machine and, unless it is a plan, time.
class JsonJobs final : public Table {
 public:
  using Kind = JsonTree::Kind;
  using Value = JsonTree::Value;

  JsonJobs(std::shared_ptr<const JsonTree> tree, const Value& jobs, const InputFile& file)
      : tree_(std::move(tree)), jobs_(tree_->children(jobs)), file_(file) {
    set_traits({.format = "JSON", .has_keys = true});
    if (file.content == Content::kPlan) return;
    columns_.time_columns = {columns_.width++};
    check_jobs();
  }

  void scan(const Visitor& visit) const override {
    for (const Value& job : jobs_) {
      if (!(file_.content == Content::kPlan ? visit_machine(job, visit) : visit_times(job, visit))) return;
    }
  }
  [[nodiscard]] const Columns* stated_columns() const override { return &columns_; }

 private:
  void check_jobs() const {
    if (jobs_.empty()) return;
    const Source& source = file_.source;
    const Value& first = jobs_.front();
    const std::size_t width = first.kind == Kind::kArray ? tree_->children(first).size() : 0;
    NameIndex seen(jobs_.size());
    for (const Value& job : jobs_) {
      check_name(job.key, "job", job.line, source);
      if (const int known = seen.size(), earlier = seen.find_or_add(job.key); earlier < known)
        source.fail(job.line, fmt::format("job {} is also on line {}", quote(job.key), jobs_[earlier].line));
      if (job.kind != first.kind && !(job.is_scalar() && first.is_scalar())) {
        source.fail(job.line, fmt::format("job {} is not written in the same form as the first, {}", quote(job.key),
                                          quote(first.key)));
      }
      if (job.kind == Kind::kArray && tree_->children(job).size() != width)
        source.fail(job.line,
                    fmt::format("job {} has another number of times than {}", quote(job.key), quote(first.key)));
    }
  }

  [[nodiscard]] bool visit_machine(const Value& job, const Visitor& visit) const {
    if (!job.is_scalar()) {
      file_.source.fail(
          job.line, fmt::format("job {} has a list or an object, where a machine's name should be", quote(job.key)));
    }
    const std::array cells{job.key, job.text};
    return visit({cells, job.line});
  }

  [[nodiscard]] bool visit_times(const Value& job, const Visitor& visit) const {
    const std::vector<Value> times = job.is_scalar() ? std::vector{job} : tree_->children(job);
    if (times.empty()) return visit({{&job.key, 1}, job.line});
    for (std::size_t at = 0; at < times.size(); ++at) {
      const Value& time = times[at];
      const std::string machine = job.kind == Kind::kObject ? std::string(time.key) : name_or_number({}, at, 'M');
      if (!time.is_scalar())
        file_.source.fail(time.line, describe_cell(job.key, machine, file_.options.transpose).append(kNestedTimeFault));
      const std::array<std::string_view, 3> cells{job.key, machine, time.text};
      const std::array facts{CellFacts{job.line}, CellFacts{time.line}, facts_of(time)};
      if (!visit({cells, job.line, facts})) return false;
    }
    return true;
  }

  std::shared_ptr<const JsonTree> tree_;
  std::vector<Value> jobs_;
  const InputFile& file_;
  Columns columns_{.form = Columns::Form::kLong, .job_column = 0, .machine_column = 1, .width = 2};
};

}  // namespace

std::unique_ptr<Table> table_of_jobs(std::shared_ptr<const JsonTree> tree, const JsonTree::Value& jobs,
                                     const InputFile& file) {
  return std::make_unique<JsonJobs>(std::move(tree), jobs, file);
}

}  // namespace loadstone
