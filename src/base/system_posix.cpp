#ifndef _WIN32

#include <fcntl.h>
#include <iconv.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sched.h>
#include <sys/xattr.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdint>
#include <memory>
#include <thread>

#include "base/cpu_quota.h"
#include "base/system.h"

namespace loadstone {
namespace {

namespace fs = std::filesystem;

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

/// Whether a new file under the same name would lose other names for it, or an access list.
bool has_ties([[maybe_unused]] const fs::path& target, const struct stat& status) {
#ifdef __linux__
  if (getxattr(target.c_str(), "system.posix_acl_access", nullptr, 0) > 0) return true;
#endif
  return status.st_nlink > 1;
}

/// Nothing, with nothing changed, if a new file may not take the place and the owner of the `old` one.
std::optional<int> write_by_renaming(const fs::path& target, const fs::path& draft, const struct stat* old,
                                     std::string_view bytes) {
  if (old != nullptr && has_ties(target, *old)) return std::nullopt;
  const int file = open(draft.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
  const bool is_alike = file >= 0 && (old == nullptr || fchown(file, old->st_uid, old->st_gid) == 0);
  if (is_alike && old != nullptr) fchmod(file, old->st_mode);
  const bool done =
      is_alike && write_all(file, bytes) && fsync(file) == 0 && rename(draft.c_str(), target.c_str()) == 0;
  const int cause = errno;
  if (file >= 0) close(file);
  if (done) return 0;
  if (file >= 0) unlink(draft.c_str());
  // EBUSY: the file is mounted on its own, as into a container.
  const bool is_forbidden =
      (file >= 0 && !is_alike) || cause == EACCES || cause == EPERM || cause == EROFS || cause == EBUSY;
  return old != nullptr && is_forbidden ? std::nullopt : std::optional(cause);
}

/// False only if the bytes are known not to fit, before any old one is overwritten.
bool reserve_room([[maybe_unused]] int file, [[maybe_unused]] off_t size) {
#ifdef __linux__
  if (fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0) return errno != ENOSPC && errno != EDQUOT && errno != EFBIG;
#endif
  return true;
}

int write_in_place(const fs::path& path, const fs::path& target, const struct stat* old, std::string_view bytes) {
  const bool is_stream = old != nullptr && !S_ISREG(old->st_mode);
  const auto size = static_cast<off_t>(bytes.size());
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT, 0666);
  const bool done = file >= 0 && (is_stream || reserve_room(file, size)) && write_all(file, bytes) &&
                    (is_stream || (ftruncate(file, size) == 0 && fsync(file) == 0));
  const int cause = errno;
  if (file >= 0) close(file);
  if (done) return 0;
  if (file >= 0 && old == nullptr) unlink(target.c_str());
  return cause;
}

}  // namespace

int available_cores() {
  int cores = static_cast<int>(std::thread::hardware_concurrency());
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
  if (const auto quota = cpu_quota(); quota && *quota < cores) cores = static_cast<int>(std::ceil(*quota));
#endif
  return std::max(cores, 1);
}

void prefer_large_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kLargePage = std::size_t{1} << 21U;
  if (std::align(kLargePage, kLargePage, memory, bytes) != nullptr)
    madvise(memory, bytes - (bytes % kLargePage), MADV_HUGEPAGE);
#endif
}

fs::path path_of(std::string_view text) { return text; }

std::FILE* open_to_read(const fs::path& path) { return std::fopen(path.c_str(), "rb"); }

bool convert_to_utf8(std::string& input, const char* encoding, std::string& output) {
  iconv_t handle = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return false;
  const std::unique_ptr<void, decltype(&iconv_close)> converter(handle, iconv_close);
  char* from = input.data();
  std::size_t from_left = input.size();
  std::array<char, 16384> chunk{};
  while (from_left > 0) {
    char* to = chunk.data();
    std::size_t to_left = chunk.size();
    const std::size_t left_before = from_left;
    iconv(handle, &from, &from_left, &to, &to_left);
    if (from_left == left_before) return false;
    output.append(chunk.data(), to);
  }
  // Some decoders hold back a letter, in case an accent follows it.
  char* to = chunk.data();
  std::size_t to_left = chunk.size();
  iconv(handle, nullptr, nullptr, &to, &to_left);
  output.append(chunk.data(), to);
  return true;
}

std::error_code write_fault(const fs::path& path, const fs::path& folder) {
  const bool may_write = access(path.c_str(), W_OK) == 0 || (errno == ENOENT && access(folder.c_str(), W_OK) == 0);
  return {may_write ? 0 : errno, std::generic_category()};
}

std::error_code replace_contents(const fs::path& path, const fs::path& target, const fs::path& draft,
                                 std::string_view bytes) {
  struct stat status{};
  const struct stat* old = stat(path.c_str(), &status) == 0 ? &status : nullptr;
  std::error_code ignored;
  // A dangling link is left for the system to follow, since it forbids some in shared folders.
  const bool may_rename = old != nullptr ? S_ISREG(old->st_mode) : !fs::is_symlink(path, ignored);
  const std::optional<int> cause = may_rename ? write_by_renaming(target, draft, old, bytes) : std::nullopt;
  return {cause ? *cause : write_in_place(path, target, old, bytes), std::generic_category()};
}

std::vector<std::string> start_command(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return {argv, argv + argc};
}

bool standard_error_is_terminal() { return isatty(STDERR_FILENO) != 0; }

}  // namespace loadstone

#endif
