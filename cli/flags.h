#pragma once

// Kinds of flag, on top of CLI11.

#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/read.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "internal.h"

namespace loadstone::cli {

template <typename Number>
Number number_in(std::string_view text, std::string_view flag) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = number_from_chars(text, value);
  if (stop == end && error == std::errc()) return value;
  const char* kind = std::is_signed_v<Number> ? "a whole number" : "a whole number, 0 or more";
  throw InputError(fmt::format("{}: '{}' is not {}", flag, text, std::is_integral_v<Number> ? kind : "a number"));
}

/// CLI11 would read "-1" into an unsigned type, and "010" as octal.
template <typename Number, typename Target>
CLI::Option* add_number(CLI::App& command, const std::string& flag, Target& target, const std::string& name,
                        const std::string& help) {
  const auto store = [&target, flag](const std::string& text) { target = number_in<Number>(text, flag); };
  return command.add_option_function<std::string>(flag, store, help)->type_name(name);
}

inline CLI::Option* add_text(CLI::App& command, const std::string& flag, const std::string& name,
                             const std::string& help, const std::function<void(const std::string&)>& store) {
  return command.add_option_function<std::string>(flag, store, help)->type_name(name);
}

/// A share of something: 0.01, or 1%.
inline CLI::Option* add_share(CLI::App& command, const std::string& flag, double& target, const std::string& name,
                              const std::string& help) {
  return add_text(command, flag, name, help, [&target, flag](std::string_view text) {
    target = text.ends_with('%') ? number_in<double>(trim(text.substr(0, text.size() - 1)), flag) / 100
                                 : number_in<double>(text, flag);
  });
}

inline CLI::Option* add_repeatable(CLI::App& command, const std::string& flag, const std::string& name,
                                   const std::string& help, const std::function<void(const std::string&)>& store) {
  const auto store_all = [store](const std::vector<std::string>& values) { std::ranges::for_each(values, store); };
  return command.add_option_function<std::vector<std::string>>(flag, store_all, help)
      ->type_name(name)
      ->allow_extra_args(false);
}

inline double time_in(std::string_view text, std::string_view flag) {
  try {
    return parse_time(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", flag, error.what()));
  }
}

/// As add_file(), but an empty name is no file.
inline CLI::Option* add_optional_file(CLI::App& command, const std::string& flag, std::filesystem::path& target,
                                      const std::string& help) {
  return add_text(command, flag, "FILE", help, [&target](const std::string& path) { target = path_of(path); });
}

/// An empty name, as from an unset shell variable, must not pass for no file.
inline CLI::Option* add_file(CLI::App& command, const std::string& flag, std::filesystem::path& target,
                             const std::string& help) {
  return add_text(command, flag, "FILE", help, [&target, flag](const std::string& path) {
    if (path.empty()) throw InputError(flag + " needs the name of a file");
    target = path_of(path);
  });
}

}  // namespace loadstone::cli
