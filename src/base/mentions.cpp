#include "base/mentions.h"

#include <loadstone/error.h>

#include <algorithm>
#include <atomic>

namespace loadstone {
namespace {

std::atomic<Speller> chosen_speller = nullptr;

std::string as_flags(std::span<const Mention> mentions) {
  std::string text;
  for (const auto& [option, value] : mentions)
    text.append(text.empty() ? "--" : " --").append(option).append(value.empty() ? "" : " ").append(value);
  return text;
}

}  // namespace

void set_speller(Speller speller) { chosen_speller = speller; }

std::string spelt(std::string_view message, std::vector<std::string>* options) {
  constexpr std::string_view kOpen = "⟦--";
  constexpr std::string_view kClose = "⟧";
  const Speller chosen = chosen_speller;
  std::string text;
  std::vector<Mention> adjacent;
  for (;;) {
    const std::size_t start = message.find(kOpen);
    const std::size_t end = message.find(kClose, start);
    const std::string_view prose = end == std::string_view::npos ? message : message.substr(0, start);
    if (adjacent.empty() || prose != " " || end == std::string_view::npos) {
      text.append((chosen != nullptr ? chosen : as_flags)(adjacent)).append(prose);
      adjacent.clear();
    }
    if (end == std::string_view::npos) return text;
    const std::string_view marked = message.substr(start + kOpen.size(), end - start - kOpen.size());
    const std::string_view option = marked.substr(0, marked.find(' '));
    adjacent.push_back({option, marked.substr(std::min(option.size() + 1, marked.size()))});
    if (options != nullptr && std::ranges::count(*options, option) == 0) options->emplace_back(option);
    message.remove_prefix(end + kClose.size());
  }
}

InputError::InputError(const std::string& message, std::vector<std::string> options)
    : std::runtime_error(spelt(message, &options)),
      options_(std::make_shared<const std::vector<std::string>>(std::move(options))) {}

}  // namespace loadstone
