#include "io/table/job_list.h"

#include <algorithm>

#include "io/table/test_names.h"
#include "io/text/text.h"
#include "io/text/unicode.h"
#include "model/name_index.h"

namespace loadstone {
namespace {

constexpr int kNone = NameIndex::kAbsent;

/// From names to numbers. A name that was given two numbers finds neither.
class UniqueNames {
 public:
  void add(std::string_view name, int number) {
    const int at = names_.find_or_add(name);
    if (at == std::ssize(numbers_)) numbers_.push_back(number);
    if (numbers_[at] != number) numbers_[at] = kNone;
  }
  [[nodiscard]] int find(std::string_view name) const {
    const int at = name.empty() ? kNone : names_.find(name);
    return at == kNone ? kNone : numbers_[at];
  }
  /// The name itself, or else the nearest of those that `next` leads to.
  [[nodiscard]] int find_nearest(std::string_view name, std::string_view (*next)(std::string_view)) const {
    while (!name.empty() && find(name) == kNone) name = next(name);
    return find(name);
  }

 private:
  NameIndex names_;
  std::vector<int> numbers_;
};

std::string match_key(std::string_view name) {
  return dotted_name(is_ascii(name) ? std::string(name) : normal_form(name));
}

/// Tries ever looser ways to match. Each way sees only the jobs, on both sides, that the ways before left over.
class Matcher {
 public:
  Matcher(std::span<const std::string> listed, std::span<const std::string> history, std::span<const std::string> files)
      : listed_(listed), history_(history), files_(files), ancestry_(listed.size()), is_taken_(history.size()) {}

  std::vector<Ancestry> match() {
    const UniqueNames by_name = index_of_unmatched([](const std::string& name) { return name; });
    give_each([&](int job) { return by_name.find(history_[job]); });
    give_each([&](int job) { return by_name.find(files_[job]); }, true);
    const UniqueNames by_key = index_of_unmatched(match_key);
    give_each([&](int job) { return container_of(job, by_key); });
    match_under_other_roots();
    share_containers();
    for (Ancestry& one : ancestry_) drop_subtests(one.jobs);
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

  std::span<const std::string> listed_;
  std::span<const std::string> history_;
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
