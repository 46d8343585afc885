#include "io/write/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/write.h>
#include <sys/stat.h>
#include <unistd.h>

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

/// Behind any symbolic link, so that the link stays a link.
fs::path real_target(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path), error);
  return error ? path : target;
}

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

/// Writes beside the target and renames, so that a kill or a full disk leaves the old file as it was.
void replace_file(const fs::path& path, std::string_view bytes) {
  const fs::path target = real_target(path);
  struct stat old{};
  const bool exists = stat(target.c_str(), &old) == 0;
  const bool is_stream = exists && !S_ISREG(old.st_mode);  // A device or a pipe has no old content to keep.
  const fs::path draft =
      is_stream ? target : target.parent_path() / fmt::format(".loadstone-{:08x}.tmp", std::random_device()());
  const int file = open(draft.c_str(), O_WRONLY | O_CLOEXEC | (is_stream ? 0 : O_CREAT | O_EXCL), 0666);
  bool done = file >= 0 && write_all(file, bytes);
  if (done && !is_stream) {
    if (exists) fchmod(file, old.st_mode);
    done = fsync(file) == 0 && rename(draft.c_str(), target.c_str()) == 0;
  }
  const int cause = errno;
  if (file >= 0) close(file);
  if (done) return;
  if (file >= 0 && !is_stream) unlink(draft.c_str());
  throw OutputError(fmt::format("{}: cannot be written: {}", path.string(), std::generic_category().message(cause)));
}

void check_writable(const fs::path& path) {
  const fs::path target = real_target(path);
  const fs::path folder = target.parent_path();
  std::error_code ignored;
  if (fs::is_directory(target, ignored)) throw InputError(fmt::format("{}: this is a folder", path.string()));
  if (!fs::is_directory(folder, ignored))
    throw InputError(fmt::format("{}: the folder {} does not exist", path.string(), folder.string()));
  const bool exists = fs::exists(target, ignored);
  const bool needs_folder = !exists || fs::is_regular_file(target, ignored);
  if ((exists && access(target.c_str(), W_OK) != 0) || (needs_folder && access(folder.c_str(), W_OK) != 0)) {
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
