#include "history/strict_names.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <ranges>

#include "history/test_names.h"
#include "model/test_ids.h"

namespace loadstone {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// With a dot for each "::" before the parameters.
std::string with_dots(std::string_view id) {
  std::string_view stem = id_stem(id);
  const std::string_view parameters = id.substr(stem.size());
  std::string dotted;
  for (std::size_t end = stem.find("::"); end != kNowhere; end = stem.find("::")) {
    dotted.append(stem.substr(0, end)).append(".");
    stem.remove_prefix(end + 2);
  }
  return dotted.append(stem).append(parameters);
}

/// The module or class that a path stands for: "tests.test_a" for "tests/test_a.py", and "shop.CartTest" for
/// "src/test/java/shop/CartTest.java".
std::string module_of_path(std::string_view path) {
  constexpr std::array<std::string_view, 4> kJvmEndings{".java", ".kt", ".scala", ".groovy"};
  constexpr std::array<std::string_view, 4> kJvmRoots{"/java/", "/kotlin/", "/scala/", "/groovy/"};
  if (std::ranges::any_of(kJvmEndings, [&](std::string_view ending) { return path.ends_with(ending); })) {
    std::size_t start = kNowhere;
    for (const std::string_view root : kJvmRoots) {
      if (const std::size_t at = path.find(root); at != kNowhere) start = std::min(start, at + root.size());
    }
    path = path.substr(0, path.rfind('.')).substr(start == kNowhere ? 0 : start);
  } else if (path.ends_with(".py")) {
    path.remove_suffix(3);
  }
  std::string module(path);
  std::ranges::replace(module, '/', '.');
  return module;
}

/// pytest-xdist reports "test_a" of the group "db" as "test_a@db".
std::string_view without_xdist_group(std::string_view name) {
  const std::size_t at = name.rfind('@');
  const bool has_group = at != kNowhere && name.find("::") < at && name.find(']', at) == kNowhere;
  return has_group ? name.substr(0, at) : name;
}

/// The reader puts a test's project after its name, in brackets.
std::string_view without_project(std::string_view name, std::size_t piece) {
  const std::size_t bracket = name.rfind('[');
  if (bracket == kNowhere || !name.ends_with(']')) return name;
  const std::string_view project = name.substr(bracket + 1, name.size() - bracket - 2);
  return std::hash<std::string_view>{}(project) == piece ? name.substr(0, bracket) : name;
}

std::string in_piece(std::string_view name, std::size_t piece) { return fmt::format("{}\n{}", name, piece); }

}  // namespace

StrictNames::StrictNames(const JobList& list) : writer_(list.writer) {
  std::error_code unknown;
  here_ = std::filesystem::current_path(unknown).generic_string() + "/";
  for (int job = 0; job < std::ssize(list.jobs); ++job) {
    const ListedJob& listed = list.jobs[job];
    if (writer_ == ListWriter::kGo) {
      exact_.add(listed.package + "::" + listed.name, job);
    } else if (writer_ == ListWriter::kPlaywright) {
      add_playwright_test(listed.name, job);
    } else {
      add_path_or_name(relative(listed.name), job);
    }
  }
  if (writer_ == ListWriter::kPerson && !list.jobs.empty()) add_files_under_root(list);
}

/// Playwright reports a file from its folder of tests: "a.spec.ts" for "tests/a.spec.ts".
void StrictNames::add_files_under_root(const JobList& list) {
  for (const std::string_view folder : enclosing_folders(relative(list.jobs.front().name))) {
    const std::string root = std::string(folder) + "/";
    if (!std::ranges::all_of(list.jobs, [&](const ListedJob& job) { return relative(job.name).starts_with(root); }))
      return;
    for (int job = 0; job < std::ssize(list.jobs); ++job) {
      const std::string_view file = relative(list.jobs[job].name).substr(root.size());
      if (file.find(".spec.") != kNowhere || file.find(".test.") != kNowhere) under_root_.add(file, job);
    }
  }
}

void StrictNames::add_path_or_name(std::string_view id, int job) {
  exact_.add(id, job);
  if (writer_ == ListWriter::kCtest) return;
  if (writer_ == ListWriter::kGtest) {
    dotted_.add(id, job);
    return;
  }
  const std::size_t end = std::min(id.find("::"), id.size());
  std::string dotted = with_dots(module_of_path(id.substr(0, end)).append(id.substr(end)));
  if (const std::size_t method = dotted.find('#'); end == id.size() && method != kNowhere) dotted[method] = '.';
  dotted_.add(dotted, job);
}

/// "[chromium] › chat.spec.ts:3:5 › group › sends" is reported as "chat.spec.ts::group › sends".
void StrictNames::add_playwright_test(std::string_view line, int job) {
  constexpr std::string_view kStep = " › ";
  std::string_view project;
  if (const std::size_t end = line.find("] › "); line.starts_with('[') && end < line.find(kStep)) {
    project = line.substr(1, end - 1);
    line.remove_prefix(end + 1 + kStep.size());
  }
  const std::size_t step = line.find(kStep);
  if (step == kNowhere) return;
  const std::string_view place = line.substr(0, step);
  const std::string_view file = place.substr(0, place.find_last_not_of("0123456789:") + 1);
  const std::string_view title = line.substr(step + kStep.size());
  const std::string name = fmt::format("{}::{}", file, title);
  exact_.add(in_piece(name, 0), job);
  if (project.empty()) {
    exact_.add(name, job);
    return;
  }
  exact_.add(in_piece(name, std::hash<std::string_view>{}(project)), job);
  exact_.add(fmt::format("{}::[{}] {}", file, project, title), job);
}

std::string_view StrictNames::relative(std::string_view path) const {
  return bare_id(path.substr(here_.size() > 1 && path.starts_with(here_) ? here_.size() : 0));
}

int StrictNames::same_test(std::string_view name, std::string_view file) const {
  if (const int job = exact_.find(name); job != kNoJob) return job;
  const std::size_t colons = name.find("::");
  if (colons == kNowhere) return file.empty() ? kNoJob : exact_.find(fmt::format("{}::{}", file, name));
  if (const int job = dotted_.find(with_dots(name)); job != kNoJob) return job;
  if (writer_ != ListWriter::kPerson && writer_ != ListWriter::kCtest) return kNoJob;
  // ctest and Jest give the title as the class too.
  const std::size_t half = (name.size() - 2) / 2;
  const bool is_twice = name.substr(half, 2) == "::" && name.substr(0, half) == name.substr(half + 2);
  const std::string_view title = name.substr((is_twice ? half : colons) + 2);
  if (const int job = file.empty() ? kNoJob : exact_.find(fmt::format("{}::{}", file, title)); job != kNoJob)
    return job;
  return exact_.find(title);
}

int StrictNames::holder_of_file(std::string_view file) const {
  if (const int job = exact_.find(file); job != kNoJob) return job;
  const std::vector<std::string_view> folders = enclosing_folders(file);
  for (const std::string_view folder : std::views::reverse(folders)) {
    if (const int job = exact_.find(folder); job != kNoJob) return job;
  }
  const int job = exact_.find(".");
  return job == kNoJob ? under_root_.find(file) : job;
}

int StrictNames::holder_of(std::string_view name, std::string_view file) const {
  const std::vector<std::string_view> outer = enclosing_ids(name);
  for (const std::string_view id : std::views::reverse(outer)) {
    if (const int job = exact_.find(id); job != kNoJob) return job;
  }
  const std::string_view head = outer.empty() ? name : outer.front();
  // A Go package's name may end as a file's does, but no package holds another.
  if (starts_with_file(head) && !head.ends_with(".go")) {
    if (const int job = holder_of_file(head); job != kNoJob) return job;
  } else if (name.find("::") != kNowhere && head.find('/') == kNowhere) {
    if (const int job = dotted_.find(with_dots(id_stem(name))); job != kNoJob) return job;
    for (std::size_t end = head.size(); end != kNowhere && end > 0; end = head.rfind('.', end - 1)) {
      if (const int job = dotted_.find(head.substr(0, end)); job != kNoJob) return job;
    }
  }
  return file.empty() ? kNoJob : holder_of_file(file);
}

int StrictNames::job_of(const ReportedTest& test) const {
  const std::string_view name = without_project(relative(test.name), test.piece);
  const std::string_view file = relative(test.file);
  if (writer_ == ListWriter::kPlaywright) {
    const int job = exact_.find(in_piece(name, test.piece));
    return job == kNoJob ? exact_.find(name) : job;
  }
  int job = same_test(name, file);
  if (job == kNoJob && without_xdist_group(name) != name) job = same_test(without_xdist_group(name), file);
  // A runner lists single tests.
  return job == kNoJob && writer_ == ListWriter::kPerson ? holder_of(name, file) : job;
}

}  // namespace loadstone
