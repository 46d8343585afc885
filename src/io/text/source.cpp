#include "io/text/source.h"

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/system.h"

namespace loadstone {

std::string source_name(const std::filesystem::path& path) { return path == "-" ? "standard input" : path.string(); }

std::string read_bytes(const std::filesystem::path& path) {
  const Source source{source_name(path)};
  const auto fail_with_errno = [&] { source.fail(0, "cannot be read: " + std::generic_category().message(errno)); };
  const auto check_size = [&](std::uintmax_t size) {
    if (size > kMaxFileBytes) source.fail(0, fmt::format("the file is past the limit of {} bytes", kMaxFileBytes));
  };
  const auto close = [](std::FILE* opened) { return opened == stdin ? 0 : std::fclose(opened); };
  const std::unique_ptr<std::FILE, decltype(close)> file(path == "-" ? stdin : open_to_read(path), close);
  if (!file) fail_with_errno();

  constexpr std::size_t kChunk = 65536;
  std::string bytes;
  std::error_code not_a_regular_file;
  if (const std::uintmax_t size = std::filesystem::file_size(path, not_a_regular_file); !not_a_regular_file) {
    check_size(size);
    bytes.reserve(size + kChunk);
    prefer_large_pages(bytes.data(), size);
  }
  for (std::size_t got = kChunk; got == kChunk;) {
    const std::size_t before = bytes.size();
    check_size(before);
    bytes.resize(before + kChunk);
    got = std::fread(bytes.data() + before, 1, kChunk, file.get());
    if (std::ferror(file.get()) != 0) fail_with_errno();
    bytes.resize(before + got);
  }
  return bytes;
}

}  // namespace loadstone
