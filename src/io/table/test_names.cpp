#include "io/table/test_names.h"

#include <algorithm>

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
  const bool is_known =
      kSourceEndings.find(std::string(" ").append(file.substr(dot)).append(" ")) != std::string_view::npos;
  return is_known ? file.size() - dot : 0;
}

}  // namespace

bool starts_with_file(std::string_view name) { return ending_length(file_in_name(name)) > 0; }

bool has_container(std::string_view name) { return file_in_name(name).size() < name.size(); }

std::string_view file_in_name(std::string_view name) {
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
