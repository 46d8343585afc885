#ifdef _WIN32

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <thread>

#include "base/system.h"

namespace loadstone {
namespace {

namespace fs = std::filesystem;

std::error_code last_error() { return {static_cast<int>(GetLastError()), std::system_category()}; }

bool append_utf8(std::wstring_view wide, std::string& output) {
  const std::size_t before = output.size();
  output.resize(before + (3 * wide.size()));
  const int size = WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, wide.data(), static_cast<int>(wide.size()),
                                       output.data() + before, static_cast<int>(3 * wide.size()), nullptr, nullptr);
  output.resize(before + size);
  return size > 0 || wide.empty();
}

/// Windows has no code page for UTF-16 or UTF-32.
bool widen_units(std::string_view input, std::size_t width, bool is_big_endian, std::wstring& wide) {
  for (; input.size() >= width; input.remove_prefix(width)) {
    char32_t unit = 0;
    for (std::size_t at = 0; at < width; ++at)
      unit = (unit << 8U) | static_cast<unsigned char>(input[is_big_endian ? at : width - 1 - at]);
    if (unit > 0x10FFFF) return false;
    if (unit > 0xFFFF) wide += static_cast<wchar_t>(0xD7C0 + (unit >> 10U));
    wide += static_cast<wchar_t>(unit > 0xFFFF ? 0xDC00 + (unit & 0x3FFU) : unit);
  }
  return input.empty();
}

/// 0 if the name is unknown.
UINT code_page_of(const std::string& name) {
  using Named = std::pair<std::string_view, UINT>;
  constexpr std::array kWhole{Named{"UTF-8", CP_UTF8}, Named{"GB18030", 54936}, Named{"GBK", 936},
                              Named{"BIG5", 950},      Named{"EUC-JP", 20932},  Named{"MACINTOSH", 10000},
                              Named{"KOI8-R", 20866},  Named{"LATIN1", 28591}};
  if (const auto found = std::ranges::find(kWhole, name, &Named::first); found != kWhole.end()) return found->second;
  for (const auto& [prefix, base] : {Named{"CP", 0}, Named{"WINDOWS-", 0}, Named{"ISO-8859-", 28590}}) {
    if (name.starts_with(prefix)) return base + std::atoi(name.c_str() + prefix.size());
  }
  return 0;
}

}  // namespace

int available_cores() { return std::max(static_cast<int>(std::thread::hardware_concurrency()), 1); }

// Here they need a privilege that few users have.
void prefer_large_pages(void* /*memory*/, std::size_t /*bytes*/) {}

fs::path path_of(std::string_view text) { return std::u8string(text.begin(), text.end()); }

std::FILE* open_to_read(const fs::path& path) { return _wfopen(path.c_str(), L"rb"); }

bool convert_to_utf8(std::string& input, const char* encoding, std::string& output) {
  std::string name = encoding;
  for (char& letter : name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (input.size() > INT_MAX / 3) return false;
  std::wstring wide;
  if (name.starts_with("UTF-16") || name.starts_with("UTF-32")) {
    const bool is_whole = widen_units(input, name.starts_with("UTF-16") ? 2 : 4, name.ends_with("BE"), wide);
    return append_utf8(wide, output) && is_whole;
  }
  const UINT page = code_page_of(name);
  if (page == 0 || IsValidCodePage(page) == 0) return false;
  const auto size = static_cast<int>(input.size());
  wide.resize(size);
  wide.resize(MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, input.data(), size, wide.data(), size));
  return wide.empty() == input.empty() && append_utf8(wide, output);
}

std::error_code write_fault(const fs::path& path, const fs::path& /*folder*/) {
  constexpr int kWriting = 2;
  return {_waccess(path.c_str(), kWriting) == 0 || errno == ENOENT ? 0 : errno, std::generic_category()};
}

std::error_code replace_contents(const fs::path& /*path*/, const fs::path& target, const fs::path& draft,
                                 std::string_view bytes) {
  std::FILE* file = _wfopen(draft.c_str(), L"wb");
  if (file == nullptr) return {errno, std::generic_category()};
  std::error_code fault;
  if (std::fwrite(bytes.data(), 1, bytes.size(), file) < bytes.size() || std::fflush(file) != 0 ||
      _commit(_fileno(file)) != 0)
    fault = {errno, std::generic_category()};
  std::fclose(file);
  // ReplaceFile keeps the old file's access list, and fails if there is no old file.
  if (!fault && ReplaceFileW(target.c_str(), draft.c_str(), nullptr, 0, nullptr, nullptr) == 0 &&
      MoveFileExW(draft.c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING) == 0)
    fault = last_error();
  if (fault) DeleteFileW(draft.c_str());
  return fault;
}

std::vector<std::string> start_command(int /*argc*/, char** /*argv*/) {
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  SetConsoleOutputCP(CP_UTF8);
  if (DWORD mode = 0; GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode) != 0)
    SetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments(count);
  for (int at = 0; at < count; ++at) append_utf8(wide[at], arguments[at]);
  LocalFree(wide);
  return arguments;
}

bool standard_error_is_terminal() { return _isatty(_fileno(stderr)) != 0; }

}  // namespace loadstone

#endif
