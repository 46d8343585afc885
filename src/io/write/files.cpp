#include "io/write/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/write.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <random>
#include <system_error>

#include "io/text/text.h"

namespace loadstone {
namespace {

namespace fs = std::filesystem;

std::string extension_of(const fs::path& path) {
  const std::string extension = lowercase(path.extension().string());
  if (extension != ".csv" && extension != ".json" && extension != ".html") {
    throw InputError(fmt::format("{}: the name of an output must end in .csv, .json or .html", path.string()));
  }
  return extension;
}

/// Behind any symbolic link, even one to a file that is yet to be made, so that the link stays a link.
fs::path real_target(const fs::path& path) {
  constexpr int kMostLinks = 40;
  std::error_code error;
  fs::path last = fs::absolute(path);
  for (int link = 0; link < kMostLinks && !fs::exists(last, error) && fs::is_symlink(last, error); ++link)
    last = last.parent_path() / fs::read_symlink(last, error);
  const fs::path target = fs::weakly_canonical(last, error);
  return error ? last : target;
}

[[noreturn]] void fail_to_write(const fs::path& path, int cause) {
  throw OutputError(fmt::format("{}: cannot be written: {}", path.string(), std::generic_category().message(cause)));
}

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

/// Writes beside the target and renames, so that a kill or a full disk leaves the old file as it was.
/// Returns false, with nothing changed, if a new file may not take the place and the owner of the `old` one.
bool write_by_renaming(const fs::path& path, const struct stat* old, std::string_view bytes) {
  const fs::path target = real_target(path);
  if (old != nullptr && has_ties(target, *old)) return false;
  const fs::path draft = target.parent_path() / fmt::format(".loadstone-{:08x}.tmp", std::random_device()());
  const int file = open(draft.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT | O_EXCL, 0666);
  const bool is_alike = file >= 0 && (old == nullptr || fchown(file, old->st_uid, old->st_gid) == 0);
  if (is_alike && old != nullptr) fchmod(file, old->st_mode);
  const bool done =
      is_alike && write_all(file, bytes) && fsync(file) == 0 && rename(draft.c_str(), target.c_str()) == 0;
  const int cause = errno;
  if (file >= 0) close(file);
  if (done) return true;
  if (file >= 0) unlink(draft.c_str());
  // EBUSY: the file is mounted on its own, as into a container.
  const bool is_forbidden =
      (file >= 0 && !is_alike) || cause == EACCES || cause == EPERM || cause == EROFS || cause == EBUSY;
  if (old == nullptr || !is_forbidden) fail_to_write(path, cause);
  return false;
}

/// False only if the bytes are known not to fit, before any old one is overwritten.
bool reserve_room([[maybe_unused]] int file, [[maybe_unused]] off_t size) {
#ifdef __linux__
  if (fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) != 0) return errno != ENOSPC && errno != EDQUOT && errno != EFBIG;
#endif
  return true;
}

void write_in_place(const fs::path& path, const struct stat* old, std::string_view bytes) {
  const bool is_stream = old != nullptr && !S_ISREG(old->st_mode);
  const auto size = static_cast<off_t>(bytes.size());
  const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC | O_CREAT, 0666);
  const bool done = file >= 0 && (is_stream || reserve_room(file, size)) && write_all(file, bytes) &&
                    (is_stream || (ftruncate(file, size) == 0 && fsync(file) == 0));
  const int cause = errno;
  if (file >= 0) close(file);
  if (done) return;
  if (file >= 0 && old == nullptr) unlink(real_target(path).c_str());
  fail_to_write(path, cause);
}

/// Leaves the owner, the permissions and the links as a shell's > would.
void replace_file(const fs::path& path, std::string_view bytes) {
  struct stat status{};
  const struct stat* old = stat(path.c_str(), &status) == 0 ? &status : nullptr;
  std::error_code ignored;
  // A dangling link is left for the system to follow, since it forbids some in shared folders.
  const bool may_rename = old != nullptr ? S_ISREG(old->st_mode) : !fs::is_symlink(path, ignored);
  if (!may_rename || !write_by_renaming(path, old, bytes)) write_in_place(path, old, bytes);
}

void check_writable(const fs::path& path) {
  const fs::path target = real_target(path);
  const fs::path folder = target.parent_path();
  std::error_code ignored;
  if (fs::is_directory(target, ignored)) throw InputError(fmt::format("{}: this is a folder", path.string()));
  if (!fs::is_directory(folder, ignored))
    throw InputError(fmt::format("{}: the folder {} does not exist", path.string(), folder.string()));
  if (access(path.c_str(), W_OK) != 0 && (errno != ENOENT || access(folder.c_str(), W_OK) != 0)) {
    throw InputError(fmt::format("{}: cannot be written: {}", path.string(), std::generic_category().message(errno)));
  }
}

}  // namespace

void check_output_path(const fs::path& path) {
  extension_of(path);
  check_writable(path);
}

void check_proof_path(const fs::path& path, const std::vector<fs::path>& outputs) {
  if (path.empty() || path == "-") throw InputError("the certificate needs the name of a file");
  check_writable(path);
  for (const fs::path& output : outputs) {
    if (real_target(output) == real_target(path))
      throw InputError(
          fmt::format("{}: the certificate would overwrite an output; choose another name", path.string()));
  }
}

void check_not_overwritten(const fs::path& input, std::string_view what, const fs::path& output) {
  std::error_code either_is_missing;
  if (fs::equivalent(output, input == "-" ? "/dev/stdin" : input, either_is_missing))
    throw InputError(fmt::format("{}: the output would overwrite the {}; choose another name", output.string(), what));
}

void write_proof(const fs::path& path, const Instance& instance, const Proof& proof) {
  replace_file(path, proof_to_json(instance, proof));
}

void write_result(const fs::path& path, const Instance& instance, const Result& result) {
  const std::string extension = extension_of(path);
  if (extension == ".csv") replace_file(path, to_csv(instance, result));
  if (extension == ".json") replace_file(path, to_json(instance, result));
  if (extension == ".html") replace_file(path, to_html(instance, result));
}

}  // namespace loadstone
