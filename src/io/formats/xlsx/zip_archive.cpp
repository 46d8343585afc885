#include "io/formats/xlsx/zip_archive.h"

#include <zip.h>

#include <algorithm>
#include <array>

namespace loadstone {

ZipArchive::ZipArchive(std::string_view bytes, const Source& source) : source_(source), archive_(nullptr, zip_discard) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* buffer = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  if (buffer != nullptr) archive_.reset(zip_open_from_source(buffer, ZIP_RDONLY, &error));
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (archive_) return;
  zip_source_free(buffer);  // The archive owns it only once open.
  source.fail(0, fmt::format("not a readable xlsx workbook ({}); is the file whole?", cause));
}

std::optional<std::string> ZipArchive::read(const std::string& name) {
  zip_stat_t entry;
  std::string windows_name = name;  // As old versions of .NET write it.
  std::ranges::replace(windows_name, '/', '\\');
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0 &&
      zip_stat(archive_.get(), windows_name.c_str(), ZIP_FL_NOCASE, &entry) != 0)
    return std::nullopt;
  const auto check_size = [&](std::size_t size) {
    if (size > kMaxUnpackedBytes - unpacked_) {
      source_.fail(
          0, fmt::format("the workbook unpacks past the limit of {} bytes; save the sheet as .csv", kMaxUnpackedBytes));
    }
  };
  check_size(entry.size);
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(zip_fopen_index(archive_.get(), entry.index, 0),
                                                                zip_fclose);
  if (!file) source_.fail(0, fmt::format("the workbook is damaged: {}", zip_strerror(archive_.get())));
  // The stated size may be a lie in either direction, so the buffer grows with what really comes.
  std::string content;
  std::array<char, 65536> chunk{};
  while (const zip_int64_t got = zip_fread(file.get(), chunk.data(), chunk.size())) {
    if (got < 0) source_.fail(0, fmt::format("the workbook is damaged: {}", zip_file_strerror(file.get())));
    content.append(chunk.data(), got);
    if (content.size() > entry.size) source_.fail(0, "the workbook is damaged: a part is longer than it says");
  }
  unpacked_ += content.size();
  return content;
}

}  // namespace loadstone
