#include "io/write/files.h"

#include <fmt/format.h>
#include <loadstone/error.h>
#include <loadstone/write.h>

#include <random>
#include <system_error>

#include "base/system.h"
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

void replace_file(const fs::path& path, std::string_view bytes) {
  const fs::path target = real_target(path);
  const fs::path draft = target.parent_path() / fmt::format(".loadstone-{:08x}.tmp", std::random_device()());
  if (const std::error_code fault = replace_contents(path, target, draft, bytes))
    throw OutputError(fmt::format("{}: cannot be written: {}", path.string(), fault.message()));
}

void check_writable(const fs::path& path) {
  const fs::path target = real_target(path);
  const fs::path folder = target.parent_path();
  std::error_code ignored;
  if (fs::is_directory(target, ignored)) throw InputError(fmt::format("{}: this is a folder", path.string()));
  if (!fs::is_directory(folder, ignored))
    throw InputError(fmt::format("{}: the folder {} does not exist", path.string(), folder.string()));
  if (const std::error_code fault = write_fault(path, folder))
    throw InputError(fmt::format("{}: cannot be written: {}", path.string(), fault.message()));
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
