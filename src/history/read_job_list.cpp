// Today's jobs, each once.
#include <algorithm>
#include <array>

#include "history/job_list.h"
#include "history/list_grammars.h"
#include "history/test_names.h"
#include "io/text/decode.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/name_index.h"
#include "model/test_ids.h"

namespace loadstone {
namespace {

std::string without_colours(std::string_view text) {
  std::string plain;
  for (std::size_t start = text.find("\x1B["); start != std::string_view::npos; start = text.find("\x1B[")) {
    plain += text.substr(0, start);
    const std::size_t last = std::min(text.find_first_not_of("0123456789;:?", start + 2), text.size());
    text.remove_prefix(last + (last < text.size() && text[last] >= '@' && text[last] <= '~' ? 1 : 0));
  }
  return plain.append(text);
}

/// --encoding speaks of the history. Text in another encoding is hardly ever valid UTF-8 by chance.
std::string decode_list(std::string bytes, const Source& source, const std::string& encoding) {
  if (encoding.empty() || bytes.find("\x1B$") != std::string::npos)  // ISO 2022 has no byte past ASCII.
    return decode_text(std::move(bytes), source, encoding);
  try {
    return decode_text(bytes, source, "UTF-8");
  } catch (const InputError&) {
    return decode_text(std::move(bytes), source, encoding);
  }
}

/// Evidence that the runner takes paths, so that a folder selects all below it. A Go package does not, and nor does
/// a build's target.
bool is_path_of_test(std::string_view id) {
  constexpr std::array<std::string_view, 6> kSigns{"test", "spec", ".feature", ".cy.", ".robot", ".bats"};
  const std::string_view head = id.substr(0, id.find("::"));
  if (head.ends_with(".go")) return false;
  if (head.size() < id.size() && starts_with_file(id)) return true;
  const std::string file = lowercase(head.substr(head.rfind('/') + 1));
  return (starts_with_file(id) || (head.size() < id.size() && has_extension(file))) &&
         std::ranges::any_of(kSigns, [&](std::string_view sign) { return file.find(sign) != std::string::npos; });
}

/// Finds the names that another listed name selects too.
class Overlaps {
 public:
  explicit Overlaps(std::span<const ListedJob> jobs) : names_(jobs.size()) {
    for (const ListedJob& job : jobs) {
      const std::string_view id = bare_id(job.name);
      names_.find_or_add(id);
      if (job.name.ends_with('/')) folders_.find_or_add(id);
      has_test_paths_ = has_test_paths_ || is_path_of_test(id);
    }
  }

  [[nodiscard]] bool is_held(std::string_view name) const {
    const std::string_view id = bare_id(name);
    const std::vector<std::string_view> outer = enclosing_ids(id);
    // "net::connects" need not be a part of "net": only a file or a qualified class is sure to select its tests.
    if (!outer.empty() && has_extension(outer.front()) &&
        std::ranges::any_of(outer, [&](std::string_view one) { return lists(one); }))
      return true;
    // RSpec's "a_spec.rb[1]" selects "a_spec.rb[1:2]".
    if (outer.size() == 1 && id.ends_with(']') && id.size() - outer.front().size() < kLongestPlace) {
      for (std::size_t end = id.find(':', outer.front().size()); end != std::string_view::npos && id[end + 1] != ':';
           end = id.find(':', end + 1)) {
        if (lists(std::string(id.substr(0, end)) + "]")) return true;
      }
    }
    if (has_test_paths_ && id != "." && !id.starts_with('/') && !id.starts_with("..") && lists(".")) return true;
    return std::ranges::any_of(enclosing_folders(id), [&](std::string_view folder) {
      return folder != ".." && (has_test_paths_ ? lists(folder) : folders_.find(folder) != NameIndex::kAbsent);
    });
  }

 private:
  static constexpr std::size_t kLongestPlace = 128;

  [[nodiscard]] bool lists(std::string_view id) const { return names_.find(id) != NameIndex::kAbsent; }

  NameIndex names_;
  NameIndex folders_;
  bool has_test_paths_ = false;
};

/// A name that is repeated, or that another selects too, would run twice.
std::vector<ListedJob> distinct_jobs(const JobList& list) {
  const bool has_paths = list.writer == ListWriter::kPerson || list.writer == ListWriter::kPytest;
  NameIndex seen(list.jobs.size());
  std::vector<ListedJob> distinct;
  for (const ListedJob& job : list.jobs) {
    const int at = has_paths ? seen.find_or_add(bare_id(job.name)) : seen.find_or_add(job.package + "\n" + job.name);
    if (at == std::ssize(distinct)) distinct.push_back(job);
    // The least spelling, so that their order does not matter.
    if (job.name < distinct[at].name) distinct[at].name = job.name;
  }
  if (!has_paths) return distinct;
  const Overlaps overlaps(list.jobs);
  std::erase_if(distinct, [&](const ListedJob& job) { return overlaps.is_held(job.name); });
  return distinct;
}

}  // namespace

bool has_job_list(const ReadOptions& options) { return options.listed_jobs || !options.job_list.empty(); }

JobList read_distinct_jobs(const ReadOptions& options) {
  const Source source{options.listed_jobs ? "the job list" : source_name(options.job_list), options.on_warning};
  JobList list;
  if (options.listed_jobs) {
    for (const std::string& name : *options.listed_jobs) {
      if (!trim(name).empty()) list.jobs.push_back({std::string(trim(name))});
    }
  } else {
    list = parse_job_list(without_colours(decode_list(read_bytes(options.job_list), source, options.encoding)), source);
  }
  for (const ListedJob& job : list.jobs) check_name(job.name, "job", job.line, source);
  if (list.jobs.empty()) source.warn(0, "no job is listed");
  const std::size_t listed = list.jobs.size();
  list.jobs = distinct_jobs(list);
  if (const std::size_t repeats = listed - list.jobs.size(); repeats > 0)
    source.warn(0, counted(repeats, "name") + " left out, as repeated or as part of a listed folder, file or class");
  return list;
}

std::optional<std::vector<std::string>> read_job_list(const ReadOptions& options) {
  if (!has_job_list(options)) return std::nullopt;
  NameIndex names;
  for (const ListedJob& job : read_distinct_jobs(options).jobs) names.find_or_add(job.name);
  return names.names();
}

}  // namespace loadstone
