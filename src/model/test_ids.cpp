#include "model/test_ids.h"

#include <algorithm>

#include "model/size_limits.h"

namespace loadstone {
namespace {

// docs/formats.md lists these.
constexpr std::size_t kMaxIdBytes = 1'000'000;
constexpr std::size_t kMaxIdLevels = 64;

bool is_id_letter(char letter) { return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z'); }
bool is_id_digit(char letter) { return letter >= '0' && letter <= '9'; }

}  // namespace

std::string_view bare_id(std::string_view id) {
  while (id.size() > 2 && id.starts_with("./")) id.remove_prefix(2);
  while (id.size() > 1 && id.ends_with('/') && id.find("::") == std::string_view::npos) id.remove_suffix(1);
  return id;
}

bool has_extension(std::string_view path) {
  const std::size_t dot = path.rfind('.');
  if (dot == std::string_view::npos || dot == 0 || dot + 1 == path.size()) return false;
  return is_id_letter(path[dot + 1]) &&
         std::ranges::all_of(path.substr(dot + 1), [](char one) { return is_id_letter(one) || is_id_digit(one); });
}

std::string_view id_stem(std::string_view id) {
  const std::size_t colons = id.find("::");
  return id.substr(0, id.find('[', colons == std::string_view::npos ? 0 : colons));
}

std::vector<std::string_view> enclosing_ids(std::string_view id) {
  std::vector<std::string_view> outer;
  const auto add = [&](std::size_t end) {
    if (end > 0 && end < id.size() && outer.size() < kMaxIdLevels) outer.push_back(id.substr(0, end));
  };
  const std::string_view stem = id_stem(id);
  if (stem.find("::") != std::string_view::npos) {
    if (stem.find('/') == std::string_view::npos && stem.find('$') < stem.find("::")) add(stem.find('$'));
    for (std::size_t end = stem.find("::"); end != std::string_view::npos; end = stem.find("::", end + 2)) add(end);
    add(stem.size());
    return outer;
  }
  // RSpec's "a_spec.rb[1:2]" and "a_spec.rb:12".
  const std::size_t place = id.find_last_not_of("0123456789:[]") + 1;
  if (place < id.size() && (id[place] == '[' || id[place] == ':') && has_extension(id.substr(0, place))) {
    add(place);
  } else if (stem.find('/') == std::string_view::npos) {  // Java's "shop.CartTest$Inner#adds".
    if (stem.find('$') < stem.find('#')) add(stem.find('$'));
    add(stem.find('#'));
  } else if (has_extension(stem.substr(0, stem.find('#')))) {
    add(stem.find('#'));
  }
  return outer;
}

std::vector<std::string_view> enclosing_folders(std::string_view id) {
  std::vector<std::string_view> folders;
  const std::string_view path = id.substr(0, std::min(id.find("::"), kMaxNameBytes));
  for (std::size_t end = path.find('/', 1); end != std::string_view::npos && folders.size() < kMaxIdLevels;
       end = path.find('/', end + 1))
    folders.push_back(path.substr(0, end));
  return folders;
}

bool fits_job_name_limit(std::string_view name) {
  return name.size() <= kMaxNameBytes || (name.size() <= kMaxIdBytes && id_stem(name).size() <= kMaxNameBytes);
}

}  // namespace loadstone
