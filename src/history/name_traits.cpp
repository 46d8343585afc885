#include "history/name_traits.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

#include "model/name_index.h"

namespace loadstone {
namespace {

constexpr std::size_t kMostWordsOfName = 24;

bool is_figure(char letter) { return letter >= '0' && letter <= '9'; }

bool is_within_word(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  return is_figure(letter) || byte >= 0x80 || ((byte | 0x20U) >= 'a' && (byte | 0x20U) <= 'z');
}

/// Runs of letters and runs of figures. Figures in front only number the job.
std::vector<std::string_view> words_in_name(std::string_view name) {
  std::vector<std::string_view> words;
  for (std::size_t first = 0, end = 1; first < name.size() && words.size() < kMostWordsOfName; first = end++) {
    if (!is_within_word(name[first])) continue;
    while (end < name.size() && is_within_word(name[end]) && is_figure(name[end]) == is_figure(name[first])) ++end;
    if (!words.empty() || !is_figure(name[first])) words.push_back(name.substr(first, end - first));
  }
  return words;
}

}  // namespace

std::vector<NameTrait> name_traits(std::span<const std::string> names) {
  NameIndex index;
  std::vector<NameTrait> traits;
  const auto note = [&](std::string_view text, bool is_prefix, int job) {
    const int trait = index.find_or_add(text);
    if (trait == std::ssize(traits)) traits.push_back({is_prefix});
    if (traits[trait].jobs.empty() || traits[trait].jobs.back() != job) traits[trait].jobs.push_back(job);
    return trait;
  };
  for (int job = 0; job < std::ssize(names); ++job) {
    int parent = -1;
    for (const std::string_view word : words_in_name(names[job])) {
      parent = note(std::to_string(parent).append(" ").append(word), true, job);
      note(word, false, job);
    }
  }
  std::ranges::stable_partition(traits, &NameTrait::is_prefix);
  std::set<std::vector<int>> seen;
  std::vector<NameTrait> kept;
  for (NameTrait& trait : traits) {
    if (trait.jobs.size() > 1 && trait.jobs.size() < names.size() && seen.insert(trait.jobs).second)
      kept.push_back(std::move(trait));
  }
  return kept;
}

}  // namespace loadstone
