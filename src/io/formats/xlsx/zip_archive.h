#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/source.h"

struct zip;

namespace loadstone {

/// A zip file in memory. All that is read from it counts against one limit on unpacked size.
class ZipArchive {
 public:
  /// The bytes and the source must outlive it.
  ZipArchive(std::string_view bytes, const Source& source);

  /// Nothing if there is no such member.
  std::optional<std::string> read(const std::string& name);

 private:
  const Source& source_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace loadstone
