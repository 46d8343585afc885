// Options as Python has them: keywords, from the table and in messages.
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using Kind = OptionField::Kind;

std::string keyword_of(std::string_view option) {
  std::string keyword(option);
  std::ranges::replace(keyword, '-', '_');
  return keyword;
}

const std::vector<OptionGroup>& declared_options() {
  static Arguments unused;
  static const std::vector<OptionGroup> table = option_table(unused);
  return table;
}

Kind kind_of(std::string_view name) {
  for (const OptionGroup& group : declared_options()) {
    const auto found = std::ranges::find(group.options, name, &Option::name);
    if (found != group.options.end()) return found->field.kind;
  }
  return Kind::kText;
}

std::string literal_of(std::string_view option, std::string_view value) {
  const std::size_t mark = value.find_last_of(option == "shape" ? "x" : "=");
  if (option == "shape" && mark < value.size())
    return fmt::format("({}, {})", value.substr(0, mark), value.substr(mark + 1));
  if (kind_of(option) == Kind::kPairs && mark == std::string_view::npos) return std::string(value);
  if (kind_of(option) == Kind::kPairs) return fmt::format("'{}': {}", value.substr(0, mark), value.substr(mark + 1));
  if (int whole = 0; number_from_chars(value, whole).ec == std::errc() && std::to_string(whole) == value)
    return std::string(value);
  if (const std::size_t gap = std::min(value.find(", "), value.find(" or ")); gap < value.size() && value[0] != '\'') {
    const std::string_view link = value[gap] == ',' ? ", " : " or ";  // A choice: "mean, max or sum".
    return fmt::format("'{}'{}{}", value.substr(0, gap), link, literal_of(option, value.substr(gap + link.size())));
  }
  if (value.size() > 1 && value.front() == '\'' && value.back() == '\'') value = value.substr(1, value.size() - 2);
  return value.find_first_of("'\\") == std::string_view::npos ? fmt::format("'{}'", value) : fmt::format("{:?}", value);
}

/// "--job-column a --job-column b --rates" is "job_column=['a', 'b'], rates=True".
std::string as_keywords(std::span<const Mention> mentions) {
  std::vector<std::string> keywords;
  for (auto next = mentions.begin(); next != mentions.end();) {
    const std::string_view option = next->option;
    std::vector<std::string> values;
    for (; next != mentions.end() && next->option == option; ++next) {
      if (!next->value.empty()) values.push_back(literal_of(option, next->value));
    }
    std::string value = kind_of(option) == Kind::kSwitch ? "True" : fmt::to_string(fmt::join(values, ", "));
    if (kind_of(option) == Kind::kPairs && value.starts_with('\'')) {
      value = fmt::format("{{{}}}", value);
    } else if (values.size() > 1) {
      value = fmt::format("[{}]", value);
    }
    keywords.push_back(keyword_of(option) + (value.empty() ? "" : "=") + value);
  }
  return fmt::to_string(fmt::join(keywords, ", "));
}

ReadOptions read_options_of(const nb::dict& words) {
  Arguments arguments;
  for (const OptionGroup& group : option_table(arguments)) {
    for (const Option& option : group.options) {
      const std::string keyword = keyword_of(option.name);
      if (!group.is_of_reading || !words.contains(keyword.c_str())) continue;
      for (const nb::handle word : words[keyword.c_str()]) {
        const bool is_path = option.field.kind == Kind::kFile;  // Its name need not be UTF-8.
        option.field.store(is_path ? nb::cast<std::filesystem::path>(word).string() : nb::cast<std::string>(word),
                           fmt::format("--{}", option.name));
      }
    }
  }
  return std::move(arguments.reading);
}

}  // namespace

ReadOptions options_for_call(const nb::dict& given) {
  ReadOptions options = read_options_of(given["words"]);
  take(given, "threads", options.threads);
  take(given, "listed_jobs", options.listed_jobs);
  using Triple = std::tuple<std::string, double, std::string>;
  for (const auto& [setup, time, type] : nb::cast<std::vector<Triple>>(given["listed_setup_times"]))
    options.listed_setup_times.push_back({setup, time, type});
  take(given, "deadline", options.expected_makespan);
  if (!given["estimate_until"].is_none()) {
    using Clock = std::chrono::steady_clock;
    options.estimate_until = Clock::time_point(Clock::duration(nb::cast<Clock::rep>(given["estimate_until"])));
  }
  return options;
}

Options numbers_of(const nb::dict& given) {
  Arguments arguments;
  for (const OptionGroup& group : option_table(arguments)) {
    for (const Option& option : group.options) {
      const std::string keyword = keyword_of(option.name);
      const auto take_into = [&]<typename Target>(Target target) {
        if constexpr (std::is_pointer_v<Target>) take(given, keyword.c_str(), *target);
      };
      if (!group.is_of_reading && given.contains(keyword.c_str())) std::visit(take_into, option.field.target);
    }
  }
  return std::move(arguments.options);
}

void bind_options(nb::module_& module) {
  set_speller(as_keywords);
  module.def("name_flags", [] { set_speller(nullptr); });
  constexpr std::array kKinds{"switch", "text", "file", "list", "pairs"};
  nb::dict reading;
  for (const OptionGroup& group : declared_options()) {
    for (const Option& option : group.options) {
      if (!group.is_of_reading) continue;
      reading[keyword_of(option.name).c_str()] =
          nb::make_tuple(kKinds.at(static_cast<std::size_t>(option.field.kind)), option.value_name, option.help);
    }
  }
  module.attr("reading_options") = reading;
}

}  // namespace loadstone::python
