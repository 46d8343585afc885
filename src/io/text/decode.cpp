#include "io/text/decode.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <utility>

#include "base/system.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

using namespace std::string_view_literals;
using Mark = std::pair<std::string_view, const char*>;

constexpr std::array kByteOrderMarks{Mark{"\xFF\xFE\0\0"sv, "UTF-32LE"}, Mark{"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                     Mark{"\xFF\xFE"sv, "UTF-16LE"}, Mark{"\xFE\xFF"sv, "UTF-16BE"}};
constexpr std::array kBinaryFiles{
    Mark{"\xD0\xCF\x11\xE0"sv, "an old or encrypted Excel workbook; save it as .xlsx or .csv, without a password"},
    Mark{"\x1F\x8B"sv, "compressed; unpack it, or pipe it in: zcat FILE | loadstone solve -"},
    Mark{"\x93NUMPY"sv, "a numpy file; pass the array to loadstone.solve in Python, or save it with numpy.savetxt"},
    Mark{"PAR1\x15"sv, "a Parquet file; pass the DataFrame to loadstone.solve in Python, or save it as .csv"},
    Mark{"%PDF-"sv, "a PDF; save the table as .xlsx or .csv"}};

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

/// The offset of the first byte that is not part of valid UTF-8, or the size.
std::size_t valid_utf8_prefix(std::string_view text) {
  const auto byte = [&](std::size_t at) -> unsigned {
    return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
  };
  std::size_t at = 0;
  while (at < text.size()) {
    std::array<std::uint64_t, 4> block{0x80};
    if (at + sizeof block <= text.size()) std::memcpy(block.data(), text.data() + at, sizeof block);
    if (((block[0] | block[1] | block[2] | block[3]) & 0x8080808080808080ULL) == 0) {
      at += sizeof block;
      continue;
    }
    const unsigned lead = byte(at);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    // RFC 3629: the second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
    const std::size_t length = 2 + static_cast<std::size_t>(lead >= 0xE0) + static_cast<std::size_t>(lead >= 0xF0);
    const unsigned second = byte(at + 1);
    if (lead < 0xC2 || lead > 0xF4 || (lead == 0xE0 && second < 0xA0) || (lead == 0xED && second > 0x9F) ||
        (lead == 0xF0 && second < 0x90) || (lead == 0xF4 && second > 0x8F)) {
      return at;
    }
    for (std::size_t next = 1; next < length; ++next) {
      if ((byte(at + next) & 0xC0U) != 0x80) return at;
    }
    at += length;
  }
  return at;
}

/// In UTF-16 without a mark, digits and separators still put a zero in every other byte.
const char* unmarked_utf16(std::string_view bytes) {
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t at = 0; at < head.size(); ++at) zeros[at % 2] += head[at] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= head.size() / 4) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// "utf-16" and "utf-32" leave the byte order open. The lead bytes of digits, separators and line ends are zeros.
std::string with_byte_order(std::string encoding, std::string_view bytes) {
  std::string bare = lowercase(encoding);
  std::erase_if(bare, [](char letter) { return letter == '-' || letter == '_'; });
  if (bare != "utf16" && bare != "utf32") return encoding;
  const std::size_t unit = bare == "utf16" ? 2 : 4;
  std::ptrdiff_t lead = 0;
  for (std::size_t at = 0; at + unit <= std::min<std::size_t>(bytes.size(), 1U << 16U); at += unit)
    lead += static_cast<int>(bytes[at] == '\0') - static_cast<int>(bytes[at + unit - 1] == '\0');
  return fmt::format("UTF-{}{}", 8 * unit, lead > 0 ? "BE" : "LE");
}

/// iconv's name for what the user wrote. Where Windows saves a superset under a name, that is meant.
std::string iconv_name(const std::string& named) {
  constexpr std::array kAliases{
      Mark{"shiftjis", "CP932"}, Mark{"sjis", "CP932"}, Mark{"gb2312", "GB18030"}, Mark{"euckr", "CP949"},
      Mark{"macroman", "MACINTOSH"}, Mark{"utf8sig", "UTF-8"}, Mark{"utf8bom", "UTF-8"}, Mark{"ansi", "WINDOWS-1252"},
      // glibc knows these, and libiconv does not.
      Mark{"utf8", "UTF-8"}, Mark{"utf16", "UTF-16"}, Mark{"utf16le", "UTF-16LE"}, Mark{"utf16be", "UTF-16BE"},
      Mark{"utf32", "UTF-32"}, Mark{"windows31j", "CP932"}, Mark{"ms932", "CP932"}};
  std::string bare = lowercase(named);
  std::erase_if(bare, [](char letter) { return letter == '-' || letter == '_' || letter == ' '; });
  const auto* alias = std::ranges::find(kAliases, bare, &Mark::first);
  for (const std::string& name : {alias == kAliases.end() ? named : std::string(alias->second), named, bare}) {
    std::string nothing;
    std::string converted;
    // After a slash, iconv takes orders such as to drop what it cannot convert.
    if (!name.empty() && name.find('/') == std::string::npos && convert_to_utf8(nothing, name.c_str(), converted))
      return name;
  }
  throw InputError(fmt::format("⟦--encoding⟧: there is no encoding {}; iconv --list names them", quote(named)));
}

}  // namespace

std::string decode_text(std::string bytes, const Source& source, const std::string& named) {
  for (const auto& [mark, advice] : kBinaryFiles) {
    if (bytes.starts_with(mark)) source.fail(0, fmt::format("this is {}", advice));
  }
  const auto* marked =
      std::ranges::find_if(kByteOrderMarks, [&](const Mark& mark) { return bytes.starts_with(mark.first); });
  const char* encoding = marked != kByteOrderMarks.end() ? marked->second : unmarked_utf16(bytes);
  const std::string chosen = named.empty() ? named : with_byte_order(iconv_name(named), bytes);
  const bool is_chosen = !chosen.empty() && marked == kByteOrderMarks.end() && !bytes.starts_with("\xEF\xBB\xBF");
  if (is_chosen) encoding = chosen.c_str();
  if (encoding == nullptr) {
    if (const std::size_t valid = valid_utf8_prefix(bytes); valid < bytes.size()) {
      if (bytes.starts_with("\xEF\xBB\xBF"))
        source.fail(line_at(bytes, valid), "the file is marked as UTF-8, but this line is not");
      if (bytes.find('\0') == std::string::npos) {
        source.warn(
            line_at(bytes, valid),
            "not UTF-8, so read as Windows-1252; if names look wrong, give ⟦--encoding NAME⟧, such as shift-jis, "
            "gbk or windows-1251");
      }
      encoding = "WINDOWS-1252";
    }
  }
  if (encoding != nullptr) {
    std::string text;
    if (!convert_to_utf8(bytes, encoding, text)) {
      source.fail(
          line_at(text, text.size()),
          is_chosen
              ? fmt::format("this is not {} text; give another ⟦--encoding⟧", quote(named))
              : fmt::format("this is neither UTF-8 nor {} text; give ⟦--encoding NAME⟧, or save the table as UTF-8",
                            encoding));
    }
    bytes = std::move(text);
  }
  if (const std::size_t zero = bytes.find('\0'); zero != std::string::npos) {
    source.fail(line_at(bytes, zero), "a zero byte: this is not a text file");
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // The end-of-file mark of DOS.
  return bytes;
}

}  // namespace loadstone
