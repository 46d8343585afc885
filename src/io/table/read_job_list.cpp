// The file of today's jobs, as people and test runners write it.
#include <algorithm>

#include "io/table/job_list.h"
#include "io/table/test_names.h"
#include "io/text/decode.h"
#include "io/text/lines.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/name_index.h"

namespace loadstone {
namespace {

std::string without_colours(std::string_view text) {
  std::string plain;
  for (std::size_t start = text.find("\x1B["); start != std::string_view::npos; start = text.find("\x1B[")) {
    plain += text.substr(0, start);
    text.remove_prefix(std::min(text.find('m', start), text.size() - 1) + 1);
  }
  return plain.append(text);
}

/// `pytest --collect-only -q` ends its list with an empty line, then perhaps warnings, then "12 tests collected in 1s".
std::string_view without_pytest_summary(std::string_view text, const Source& source) {
  const std::string_view first = trim(text.substr(0, text.find('\n')));
  const auto [file, count] = split_at_last(first, " ");
  if ((first.starts_with("==") && first.find("test session starts") != std::string_view::npos) ||
      (file.ends_with(".py:") && parse_count(count))) {
    source.fail(1, "this is not pytest's plain list of tests; make it with pytest --collect-only --verbosity=-1");
  }
  const std::string_view last = split_at_last(trim(text), "\n").second;
  const bool is_summary = last.ends_with('s') || last.ends_with(')') || last.ends_with('=');
  const auto says = [&](std::string_view words) { return last.find(words) != std::string_view::npos; };
  if (!is_summary || has_container(last) || !says(" in ") ||
      !(says(" collected") || says("no tests ran") || says(" error")))
    return text;
  if (says(" error")) source.fail(0, fmt::format("pytest could not collect every test: {}", quote(last)));
  if (first.empty() || first.starts_with("==")) return {};
  return text.substr(0, std::min({text.find("\n\n"), text.find("\n\r\n"), text.rfind(last)}));
}

/// A comment, or a package's line in the output of `go test -list`.
bool names_no_job(std::string_view line) {
  return line.starts_with("# ") || line.starts_with("ok  \t") || line.starts_with("?   \t");
}

/// Leaves out a name that is repeated, and a test whose file or class is listed too: each would run twice.
std::vector<std::string> distinct_jobs(const std::vector<std::string>& names) {
  const auto bare = [](std::string_view name) { return name.substr(name.starts_with("./") ? 2 : 0); };
  NameIndex index(names.size());
  std::vector<const std::string*> spellings;  // The least of each name's, so that their order does not matter.
  for (const std::string& name : names) {
    const int at = index.find_or_add(bare(name));
    if (at == std::ssize(spellings)) spellings.push_back(&name);
    if (name < *spellings[at]) spellings[at] = &name;
  }
  std::vector<std::string> distinct;
  for (const std::string* spelling : spellings) {
    const std::string_view name = bare(*spelling);
    const std::string_view head = starts_with_file(name) ? name.substr(0, name.find('[', name.find("::"))) : "";
    bool is_held = false;
    for (std::size_t end = head.find("::"); end != std::string_view::npos; end = head.find("::", end + 2))
      is_held = is_held || index.find(head.substr(0, end)) != NameIndex::kAbsent;
    if (!is_held) distinct.push_back(*spelling);
  }
  return distinct;
}

}  // namespace

bool has_job_list(const ReadOptions& options) { return options.listed_jobs || !options.job_list.empty(); }

std::optional<std::vector<std::string>> read_job_list(const ReadOptions& options) {
  if (!has_job_list(options)) return std::nullopt;
  const Source source{options.listed_jobs ? "the job list" : source_name(options.job_list), options.on_warning};
  std::vector<std::string> names;
  const auto add = [&](std::string_view name, std::size_t line) {
    check_name(name, "job", line, source);
    names.emplace_back(name);
  };
  if (options.listed_jobs) {
    for (const std::string& name : *options.listed_jobs) {
      if (!trim(name).empty()) add(trim(name), 0);
    }
  } else {
    const std::string text = without_colours(decode_text(read_bytes(options.job_list), source, options.encoding));
    for (TextLines lines(without_pytest_summary(text, source)); lines.next();) {
      if (!names_no_job(lines.text())) add(lines.text(), lines.number());
    }
  }
  if (names.empty()) source.warn(0, "no job is listed");
  std::vector<std::string> distinct = distinct_jobs(names);
  if (const std::size_t repeats = names.size() - distinct.size(); repeats > 0)
    source.warn(0, counted(repeats, "name") + " left out, as repeated or as part of a listed file or class");
  return distinct;
}

}  // namespace loadstone
