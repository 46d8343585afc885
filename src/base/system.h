#pragma once

// Every call to the operating system. system_posix.cpp and system_windows.cpp each define all of these.

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace loadstone {

/// The cores that this process may use: its affinity mask, capped by its control group's quota.
int available_cores();

/// Asks that fresh memory be mapped in large pages. Faulting in small ones costs as much as parsing what fills them.
void prefer_large_pages(void* memory, std::size_t bytes);

/// The path that UTF-8 text names. On Windows, path's own constructor may take it for another encoding.
std::filesystem::path path_of(std::string_view text);

/// In binary. Null, with errno set, on failure.
std::FILE* open_to_read(const std::filesystem::path& path);

/// Converts to UTF-8 as far as the input is valid, and returns whether that was all of it. `encoding` is iconv's name.
bool convert_to_utf8(std::string& input, const char* encoding, std::string& output);

/// Why `path` cannot be written, or made in `folder`, if that can be told without trying.
std::error_code write_fault(const std::filesystem::path& path, const std::filesystem::path& folder);

/// Writes `draft` and renames it to `target`, which is `path` behind any links, so that a kill or a full disk leaves
/// the old file as it was. Writes in place where only that leaves the owner, permissions and links as a shell's >
/// would.
std::error_code replace_contents(const std::filesystem::path& path, const std::filesystem::path& target,
                                 const std::filesystem::path& draft, std::string_view bytes);

/// For the command alone. Makes the standard streams carry UTF-8 unchanged, and a closed pipe or a file size limit an
/// error return. Returns the arguments in UTF-8.
std::vector<std::string> start_command(int argc, char** argv);

bool standard_error_is_terminal();

}  // namespace loadstone
