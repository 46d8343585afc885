#pragma once

#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/read.h>

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/mentions.h"

namespace loadstone {

// docs/formats.md lists these.
inline constexpr std::size_t kMaxFileBytes = 8'000'000'000;
inline constexpr std::size_t kMaxUnpackedBytes = 1'000'000'000;
inline constexpr std::size_t kMaxJsonDepth = 64;
inline constexpr std::size_t kMaxJsonPathBytes = 4096;
inline constexpr int kMaxJsonColumns = 200'000;
inline constexpr std::size_t kMaxXmlDepth = 256;

/// Where input comes from, for messages. Line 0 is the file as a whole.
struct Source {
  std::string name;
  WarningHandler on_warning{};

  [[nodiscard]] std::string at(std::size_t line, std::string_view message) const {
    return line == 0 ? fmt::format("{}: {}", name, message) : fmt::format("{}, line {}: {}", name, line, message);
  }
  [[noreturn]] void fail(std::size_t line, std::string_view message) const { throw InputError(at(line, message)); }
  void warn(std::size_t line, std::string_view message) const {
    if (on_warning) on_warning(spelt(at(line, message)));
  }

  /// Runs code that does not know of files, and puts the place in front of its InputError.
  template <typename Action>
  auto blame(std::size_t line, const Action& action) const {
    try {
      return action();
    } catch (const InputError& error) {
      throw InputError(at(line, error.what()), error.options());
    }
  }
};

std::string source_name(const std::filesystem::path& path);
std::string read_bytes(const std::filesystem::path& path);

}  // namespace loadstone
