#pragma once

// The kinds of value that options take, each with its parser.

#include <fmt/format.h>
#include <loadstone/error.h>

#include "base/system.h"
#include "io/text/text.h"
#include "io/text/values/from_chars.h"
#include "options/table.h"

namespace loadstone::fields {

using Kind = OptionField::Kind;
using Text = const std::string&;

template <typename Number>
Number number_in(std::string_view text, Text flag) {
  Number value{};
  const auto [stop, error] = number_from_chars(text, value);
  if (stop == text.data() + text.size() && error == std::errc()) return value;
  const char* kind = std::is_signed_v<Number> ? "a whole number" : "a whole number, 0 or more";
  throw InputError(fmt::format("⟦{}⟧: '{}' is not {}", flag, text, std::is_integral_v<Number> ? kind : "a number"));
}

inline double time_in(std::string_view text, Text flag) {
  try {
    return parse_time(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("⟦{}⟧: {}", flag, error.what()));
  }
}

/// The text before and after the last of the marks.
inline std::pair<std::string, std::string> halves(Text text, const char* marks, Text flag, const char* form) {
  const std::size_t mark = text.find_last_of(marks);
  if (mark == std::string::npos) throw InputError(fmt::format("⟦{}⟧: '{}' is not {}", flag, text, form));
  return {text.substr(0, mark), text.substr(mark + 1)};
}

template <typename Number, typename Target>
OptionField number(Target& target) {
  OptionField field{.store = [&target](Text text, Text flag) { target = number_in<Number>(text, flag); }};
  if constexpr (requires { field.target = &target; }) field.target = &target;
  return field;
}

/// 0.01, or 1%.
inline OptionField share(double& target) {
  const auto store = [&target](std::string_view text, Text flag) {
    target = text.ends_with('%') ? number_in<double>(trim(text.substr(0, text.size() - 1)), flag) / 100
                                 : number_in<double>(text, flag);
  };
  return {Kind::kText, store, &target};
}

inline OptionField on(bool& target) {
  return {Kind::kSwitch, [&target](Text, Text) { target = true; }, &target};
}

inline OptionField word(std::string& target) {
  return {Kind::kText, [&target](Text text, Text) { target = text; }};
}

template <typename Item>
OptionField list(std::vector<Item>& target, Item (*parse)(Text) = [](Text text) { return Item(text); }) {
  return {Kind::kList, [&target, parse](Text text, Text) { target.push_back(parse(text)); }};
}

/// An empty name, as from an unset shell variable, must not pass for no file unless the option says so.
inline OptionField file(std::filesystem::path& target, bool may_be_empty = false) {
  return {Kind::kFile, [&target, may_be_empty](Text path, Text flag) {
            if (path.empty() && !may_be_empty) throw InputError(fmt::format("⟦{}⟧ needs the name of a file", flag));
            target = path_of(path);
          }};
}

inline OptionField counts(std::optional<int>& of_all, std::vector<std::pair<std::string, int>>& by_name) {
  return {Kind::kPairs, [&](Text text, Text flag) {
            const std::size_t equals = text.rfind('=');
            const int count = number_in<int>(std::string_view(text).substr(equals + 1), flag);
            if (equals == std::string::npos) of_all = count;
            if (equals != std::string::npos) by_name.emplace_back(text.substr(0, equals), count);
          }};
}

inline OptionField busy_times(FleetOptions& fleet) {
  return {Kind::kPairs, [&fleet](Text text, Text flag) {
            const auto [name, time] = halves(text, "=", flag, "NAME=TIME");
            fleet.busy.emplace_back(name, time_in(time, flag + " " + text));
          }};
}

inline OptionField speeds(ReadOptions& reading) {
  return {Kind::kPairs, [&reading](Text text, Text flag) {
            const auto [name, speed] = halves(text, "=", flag, "NAME=X");
            reading.speed.emplace_back(name, number_in<double>(speed, flag));
          }};
}

inline OptionField limits(std::vector<ResourceLimit>& target) {
  return {Kind::kPairs, [&target](Text text, Text flag) {
            const auto [name, amount] = halves(text, "=", flag, "COLUMN=AMOUNT or NAME:COLUMN=AMOUNT");
            const std::size_t colon = name.rfind(':');
            target.push_back({name.substr(colon + 1), amount, colon == std::string::npos ? "" : name.substr(0, colon)});
          }};
}

/// An empty value, as from an unset shell variable, must not drop a rule in silence.
inline OptionField filled(OptionField field) {
  field.store = [store = field.store](Text text, Text flag) {
    if (text.empty()) throw InputError(fmt::format("⟦{}⟧ needs a value", flag));
    store(text, flag);
  };
  return field;
}

inline OptionField shape(ReadOptions& reading) {
  return {.store = [&reading](Text text, Text flag) {
    const auto [jobs, machines] = halves(text, "xX", flag, "JOBSxMACHINES");
    reading.shape = {number_in<std::size_t>(jobs, flag), number_in<std::size_t>(machines, flag)};
  }};
}

inline OptionField decimal_mark(ReadOptions& reading) {
  return {.store = [&reading](Text mark, Text flag) {
    if (mark != "point" && mark != "comma")
      throw InputError(fmt::format("⟦{}⟧: '{}' is neither point nor comma", flag, mark));
    reading.decimal = mark == "point" ? '.' : ',';
  }};
}

inline OptionField deadline(Arguments& arguments) {
  const auto store = [&arguments](Text text, Text flag) {
    arguments.options.deadline = time_in(text, flag);
    arguments.deadline_has_unit = text.find_first_not_of("0123456789.e") != std::string::npos;
  };
  return {Kind::kText, store, &arguments.options.deadline};
}

inline OptionField shard(Arguments& arguments) {
  return {.store = [&arguments](Text text, Text flag) {
    const auto [shard, shards] = halves(text, "/", flag, "K/N, such as 2/4");
    arguments.shard = number_in<int>(shard, flag);
    arguments.shards = number_in<int>(shards, flag);
    if (arguments.shard < 1 || arguments.shard > arguments.shards)
      throw InputError(fmt::format("⟦{}⟧: in '{}', K must be from 1 to N", flag, text));
  }};
}

}  // namespace loadstone::fields
