#include "io/text/xml_encoding.h"

#include "io/text/text.h"
#include "io/text/unicode.h"

namespace loadstone {

std::string declared_encoding(std::string_view bytes) {
  constexpr std::size_t kLongestDeclaration = 200;
  if (!bytes.starts_with("<?xml")) return {};
  std::string_view rest = bytes.substr(0, kLongestDeclaration);
  rest = rest.substr(0, rest.find("?>"));
  const std::size_t opening = rest.find_first_of("\"'", rest.find("encoding"));
  if (opening == std::string_view::npos) return {};
  rest.remove_prefix(opening + 1);
  const std::string name = lowercase(rest.substr(0, rest.find_first_of("\"'/")));
  return name.starts_with("utf") || name.ends_with("ascii") || is_ascii(bytes) ? std::string() : name;
}

}  // namespace loadstone
