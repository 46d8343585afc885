#include "history/job_list.h"

#include <algorithm>
#include <unordered_map>

#include "history/test_names.h"
#include "history/unique_names.h"
#include "io/text/text.h"
#include "io/text/unicode.h"

namespace loadstone {
namespace {

constexpr int kNone = NameIndex::kAbsent;

std::string match_key(std::string_view name) {
  return dotted_name(is_ascii(name) ? std::string(name) : normal_form(name));
}

/// The last part of a path, without its extension. Empty if the name is no path.
std::string_view stem_of_path(std::string_view name) {
  if (has_container(name) || name.find(' ') != std::string_view::npos) return {};
  const std::size_t slash = name.find_last_of("/\\");
  if (slash == std::string_view::npos && !name.ends_with("proj") && !name.ends_with(".dll")) return {};
  name.remove_prefix(slash + 1);
  return name.substr(0, name.rfind('.'));
}

std::vector<std::string> reported_names(std::span<const std::string> names) {
  std::vector<std::string> reported(names.size());
  std::ranges::transform(names, reported.begin(), reported_name);
  return reported;
}

/// Tries ever looser ways to match. Each way sees only the jobs, on both sides, that the ways before left over.
class Matcher {
 public:
  Matcher(std::span<const std::string> listed, std::span<const std::string> history, std::span<const std::string> files)
      : written_list_(listed),
        written_history_(history),
        listed_(reported_names(listed)),
        history_(reported_names(history)),
        files_(files),
        ancestry_(listed.size()),
        is_taken_(history.size()) {}

  std::vector<Ancestry> match() {
    UniqueNames by_name;
    for (int at = 0; at < std::ssize(listed_); ++at) by_name.add(written_list_[at], at);
    give_each([&](int job) { return by_name.find(written_history_[job]); });
    give_each([&](int job) { return by_name.find(files_[job]); }, true);
    const UniqueNames by_key = index_of_unmatched(match_key);
    give_each([&](int job) { return container_of(job, by_key); });
    match_bare_tests();
    match_under_other_roots();
    match_by_base_names();
    match_nested_places();
    share_containers();
    share_files_among_places();
    for (std::size_t at = 0; at < listed_.size(); ++at) {
      drop_subtests(ancestry_[at].jobs);
      ancestry_[at].is_container = holds_its_jobs(at);
    }
    return std::move(ancestry_);
  }

 private:
  template <typename Key>
  [[nodiscard]] UniqueNames index_of_unmatched(const Key& key) const {
    UniqueNames index;
    for (int at = 0; at < std::ssize(listed_); ++at) {
      if (ancestry_[at].jobs.empty()) index.add(key(listed_[at]), at);
    }
    return index;
  }

  /// `only_to_unmatched` is for an index that is older than the last matches.
  template <typename Owner>
  void give_each(const Owner& owner_of, bool only_to_unmatched = false) {
    std::vector<bool> is_closed(listed_.size());
    for (std::size_t at = 0; at < listed_.size(); ++at)
      is_closed[at] = only_to_unmatched && !ancestry_[at].jobs.empty();
    for (int job = 0; job < std::ssize(history_); ++job) {
      const int owner = is_taken_[job] ? kNone : owner_of(job);
      if (owner == kNone || is_closed[owner]) continue;
      ancestry_[owner].jobs.push_back(job);
      is_taken_[job] = true;
    }
  }

  /// The listed job that is this one, or its class, its file or its folder.
  [[nodiscard]] int container_of(int job, const UniqueNames& by_key) const {
    const std::string key = match_key(history_[job]);
    if (const int same = by_key.find(key); same != kNone) return same;
    const int owner = by_key.find_nearest(key, dotted_parent);
    // "train" holds no "train.v2": one of the names must look like a test's.
    const bool is_test = owner != kNone && (has_container(history_[job]) || starts_with_file(history_[job]) ||
                                            starts_with_file(listed_[owner]));
    return is_test ? owner : by_key.find_nearest(match_key(files_[job]), dotted_parent);
  }

  /// `go test -run TestNew` runs the test of that name in every package.
  void match_bare_tests() {
    const UniqueNames bare = index_of_unmatched([](const std::string& name) { return name; });
    give_each([&](int job) {
      const std::string_view name = history_[job];
      const std::size_t colons = name.find("::");
      return colons == std::string_view::npos ? kNone : bare.find(name.substr(colons + 2));
    });
  }

  /// One side has a path, and the other only its last part: "tests/Api/Api.csproj" is "Api", and is built as "Api.dll".
  void match_by_base_names() {
    const UniqueNames by_name = index_of_unmatched([](const std::string& name) { return name; });
    const UniqueNames by_stem = index_of_unmatched(stem_of_path);
    const UniqueNames by_project = index_of_unmatched([](const std::string& name) {
      return name.ends_with("proj") || name.ends_with(".dll") ? stem_of_path(name) : std::string_view();
    });
    UniqueNames stems;
    for (int job = 0; job < std::ssize(history_); ++job) stems.add(stem_of_path(history_[job]), job);
    give_each([&](int job) {
      const std::string& assembly = files_[job].empty() ? history_[job] : files_[job];
      if (assembly.ends_with(".dll")) return by_project.find(stem_of_path(assembly));
      const std::string_view stem = stem_of_path(history_[job]);
      const int owner = by_stem.find(history_[job]);
      return owner == kNone && stems.find(stem) == job ? by_name.find(stem) : owner;
    });
  }

  /// RSpec's "a_spec.rb[1:2]" holds "a_spec.rb[1:2:1]".
  void match_nested_places() {
    const UniqueNames by_key = index_of_unmatched(match_key);
    give_each([&](int job) {
      if (!history_[job].ends_with(']') || !is_place_in_file(history_[job])) return kNone;
      std::string key = match_key(history_[job]);
      for (std::size_t colon = key.rfind(':'); colon != std::string::npos; colon = key.rfind(':')) {
        key.replace(colon, std::string::npos, "]");
        if (const int owner = by_key.find(key); owner != kNone) return owner;
      }
      return kNone;
    });
  }

  /// The list names tests by their places in a file, and the history by their titles.
  void share_files_among_places() {
    std::unordered_map<std::string, std::vector<int>> places;
    for (int at = 0; at < std::ssize(listed_); ++at) {
      if (ancestry_[at].jobs.empty() && is_place_in_file(listed_[at]))
        places[match_key(file_in_name(listed_[at]))].push_back(at);
    }
    if (places.empty()) return;
    give_each([&](int job) {
      const auto found = places.find(match_key(files_[job].empty() ? file_in_name(history_[job]) : files_[job]));
      return found == places.end() || is_place_in_file(history_[job]) ? kNone : found->second.front();
    });
    for (const auto& [file, sharers] : places) {
      ancestry_[sharers.front()].sharers = static_cast<int>(sharers.size());
      for (const int at : std::span(sharers).subspan(1)) ancestry_[at].same_as = sharers.front();
    }
  }

  /// Whether it is a class, a file or a folder, and not a test under another spelling.
  [[nodiscard]] bool holds_its_jobs(std::size_t at) const {
    if (ancestry_[at].jobs.empty()) return false;
    const std::string& job = history_[ancestry_[at].jobs.front()];
    if (job == listed_[at]) return false;
    const std::string listed = "." + match_key(listed_[at]);
    const std::string test = "." + match_key(job);
    const std::string_view plain = std::string_view(test).substr(0, test.find_first_of("[("));
    return !test.ends_with(listed) && !listed.ends_with(test) && !plain.ends_with(listed);
  }

  /// One side may start from another folder: "src/test/java/shop/CartTest.java" holds "shop.CartTest::empty".
  void match_under_other_roots() {
    const UniqueNames whole = index_of_unmatched(match_key);
    UniqueNames tails;
    for (int at = 0; at < std::ssize(listed_); ++at) {
      if (!ancestry_[at].jobs.empty() || !(starts_with_file(listed_[at]) || has_container(listed_[at]))) continue;
      const std::string key = match_key(listed_[at]);
      for (std::string_view tail = key; !tail.empty(); tail = dotted_tail(tail)) tails.add(tail, at);
    }
    std::vector<int> owners(history_.size(), kNone);
    NameIndex keys;
    UniqueNames key_of_owner;
    for (int job = 0; job < std::ssize(history_); ++job) {
      const std::string_view name = history_[job];
      if (is_taken_[job] || !(has_container(name) || starts_with_file(name) || !files_[job].empty())) continue;
      const std::string_view outer = file_in_name(name).substr(0, name.find('$'));
      for (const std::string_view part : {name, std::string_view(files_[job]), class_in_name(name), outer}) {
        const std::string key = match_key(part);
        owners[job] = tails.find(key) == kNone ? whole.find_nearest(key, dotted_tail) : tails.find(key);
        if (owners[job] == kNone) continue;
        key_of_owner.add(listed_[owners[job]], keys.find_or_add(key));
        break;
      }
    }
    give_each([&](int job) {
      return owners[job] != kNone && key_of_owner.find(listed_[owners[job]]) != kNone ? owners[job] : kNone;
    });
  }

  /// In Go, the time of "TestA" includes that of "TestA/one".
  void drop_subtests(std::vector<int>& jobs) const {
    if (jobs.size() < 2) return;
    NameIndex names(jobs.size());
    for (const int job : jobs) names.find_or_add(history_[job]);
    std::erase_if(jobs, [&](int job) {
      const std::string_view name = history_[job];
      const std::size_t slash = name.find('/', name.find("::Test"));
      return slash != std::string_view::npos && names.find(name.substr(0, slash)) != kNone;
    });
  }

  /// The history has a time for a file or a class, and the list names its tests.
  void share_containers() {
    UniqueNames containers;
    for (int job = 0; job < std::ssize(history_); ++job) {
      if (!is_taken_[job]) containers.add(match_key(history_[job]), job);
    }
    std::vector<int> sharers(history_.size());
    for (int at = 0; at < std::ssize(listed_); ++at) {
      if (!ancestry_[at].jobs.empty() || !has_container(listed_[at])) continue;
      const int job = containers.find_nearest(match_key(listed_[at]), dotted_parent);
      if (job == kNone) continue;
      ancestry_[at].jobs = {job};
      ++sharers[job];
    }
    for (Ancestry& one : ancestry_) one.sharers = one.jobs.empty() ? 1 : std::max(1, sharers[one.jobs.front()]);
  }

  std::span<const std::string> written_list_;
  std::span<const std::string> written_history_;
  std::vector<std::string> listed_;
  std::vector<std::string> history_;
  std::span<const std::string> files_;
  std::vector<Ancestry> ancestry_;
  std::vector<bool> is_taken_;
};

}  // namespace

std::vector<Ancestry> match_job_list(std::span<const std::string> listed, std::span<const std::string> history,
                                     std::span<const std::string> files) {
  return Matcher(listed, history, files).match();
}

}  // namespace loadstone
