#include "history/test_names.h"

#include <algorithm>
#include <array>
#include <utility>
#include "io/text/values/quantities.h"

namespace loadstone {
namespace {

constexpr std::string_view kSourceEndings =
    " .py .js .jsx .mjs .cjs .ts .tsx .rb .java .kt .scala .groovy .go .php .cs .fs .c .cc .cpp .rs .exs .swift .dart "
    ".feature .robot .t .sh .bats .lua .jl .R ";

/// Parameters may hold any mark, and a folder's name may hold brackets.
std::string_view before_parameters(std::string_view name) {
  const std::size_t colons = name.find("::");
  return name.substr(0, name.find_first_of("[(", colons == std::string_view::npos ? 0 : colons));
}

std::size_t ending_length(std::string_view file) {
  const std::size_t dot = file.rfind('.');
  if (dot == std::string_view::npos || dot == 0) return 0;
  return is_listed(kSourceEndings, std::string(file.substr(dot))) ? file.size() - dot : 0;
}

constexpr std::array<std::string_view, 3> kTitleMarks{" › ", " > ", " "};

/// Without ":12" or ":12:5".
std::string_view without_position(std::string_view place) {
  for (int numbers = 0; numbers < 2; ++numbers) {
    const std::size_t colon = place.find_last_not_of("0123456789");
    if (colon != std::string_view::npos && colon + 1 < place.size() && place[colon] == ':')
      place = place.substr(0, colon);
  }
  return place;
}

bool is_path_of_tests(std::string_view path) {
  const auto has = [&](std::string_view part) { return path.find(part) != std::string_view::npos; };
  return ending_length(path) > 0 &&
         (has(".test.") || has(".spec.") || has("_spec.") || has(".cy.") || has("__tests__"));
}

/// The file and the title of "cart.test.js > Cart > adds", as JavaScript's runners print it; else nothing.
std::pair<std::string_view, std::string_view> file_and_title(std::string_view name) {
  for (const std::string_view mark : kTitleMarks) {
    const std::size_t end = name.find(mark);
    if (end == std::string_view::npos || name.find("::") < end) continue;
    const std::string_view file = without_position(name.substr(0, end));
    if (mark == " " ? is_path_of_tests(file) : ending_length(file) > 0) return {file, name.substr(end + mark.size())};
  }
  return {};
}

}  // namespace

bool is_test_file(std::string_view name) {
  return is_path_of_tests(name) || (ending_length(name) > 0 && name.find('/') != std::string_view::npos);
}

bool is_place_in_file(std::string_view name) {
  const std::string_view place = name.substr(file_in_name(name).size());
  return starts_with_file(name) && !place.empty() &&
         place.find_first_not_of("[]:,0123456789") == std::string_view::npos;
}

std::string_view without_xdist_suffix(std::string_view name) {
  const std::size_t bracket = name.rfind(']');
  return name.substr(0, name.find('@', bracket == std::string_view::npos ? 0 : bracket));
}

std::string reported_name(std::string_view name) {
  if (name.find(".py::") != std::string_view::npos) {
    const std::size_t test = class_in_name(name).size();
    return std::string(name.substr(0, test)).append(without_xdist_suffix(name.substr(test)));
  }
  constexpr std::string_view kProjectEnd = "] › ";
  const std::size_t end = name.starts_with('[') ? name.find(kProjectEnd) : std::string_view::npos;
  const bool has_project = end != std::string_view::npos;
  const auto [file, title] = file_and_title(name.substr(has_project ? end + kProjectEnd.size() : 0));
  if (file.empty()) return std::string(name);
  return std::string(file).append("::").append(title).append(name.substr(0, has_project ? end + 1 : 0));
}

bool starts_with_file(std::string_view name) { return ending_length(file_in_name(name)) > 0; }

bool has_container(std::string_view name) { return file_in_name(name).size() < name.size(); }

std::string_view file_in_name(std::string_view name) {
  if (const std::string_view file = file_and_title(name).first; !file.empty()) return file;
  // A folder's name may hold brackets.
  if (const std::string_view file = without_position(name);
      name.find("::") == std::string_view::npos && is_test_file(file))
    return file;
  const std::string_view head = before_parameters(name);
  const std::size_t end = std::min(head.find("::"), head.find('#'));
  if (end == std::string_view::npos && ending_length(head) > 0) return head;  // RSpec's "a_spec.rb[1:2]".
  return end == 0 ? name : name.substr(0, end);
}

std::string_view class_in_name(std::string_view name) {
  const std::string_view head = before_parameters(name);
  const std::size_t end = head.find("::") == std::string_view::npos ? head.rfind('#') : head.rfind("::");
  return end == 0 ? name : name.substr(0, end);
}

std::string dotted_name(std::string_view name) {
  while (name.starts_with("./") || name.starts_with(".\\")) name.remove_prefix(2);
  if (!has_container(name)) name = name.substr(0, name.find_last_not_of("/\\") + 1);
  const std::string_view file = file_in_name(name);
  const std::string whole =
      std::string(file.substr(0, file.size() - ending_length(file))).append(name.substr(file.size()));
  const std::size_t plain = before_parameters(whole).size();
  std::string dotted;
  for (const char letter : std::string_view(whole).substr(0, plain)) {
    const bool separates = std::string_view(":/\\#$.").find(letter) != std::string_view::npos;
    if (!separates || (!dotted.empty() && dotted.back() != '.')) dotted += separates ? '.' : letter;
  }
  return dotted.append(whole, plain);
}

std::string_view dotted_parent(std::string_view dotted) {
  const std::size_t end = std::min(dotted.find_first_of("[("), dotted.size());
  if (end < dotted.size()) return dotted.substr(0, end);
  const std::size_t dot = dotted.rfind('.');
  return dotted.substr(0, dot == std::string_view::npos ? 0 : dot);
}

std::string_view dotted_tail(std::string_view dotted) {
  const std::size_t mark = dotted.find_first_of(".[(");
  return mark == std::string_view::npos || dotted[mark] != '.' ? std::string_view() : dotted.substr(mark + 1);
}

}  // namespace loadstone
