#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/source.h"

namespace loadstone {

/// A parsed JSON file that keeps what nlohmann's own tree drops and messages need: each value's line, and keys
/// that repeat. It reads what standard_json() does, unless keys are kept as written, as a certificate's are.
class JsonTree {
 public:
  enum class Kind : std::uint8_t { kNull, kBoolean, kNumber, kString, kArray, kObject };

  struct Value {
    Kind kind = Kind::kNull;
    std::size_t line = 0;
    std::string_view key;   // Within an object.
    std::string_view text;  // A scalar as written; empty for null.
    std::size_t index = 0;

    [[nodiscard]] bool is_scalar() const { return kind != Kind::kArray && kind != Kind::kObject; }
  };

  enum class Keys : std::uint8_t { kTrimmed, kAsWritten };

  JsonTree(std::string text, const Source& source, Keys keys = Keys::kTrimmed, std::size_t first_line = 1);
  /// Values one after another, as a list of them.
  static JsonTree of_sequence(std::string text, const Source& source);

  [[nodiscard]] Value root() const { return value(0); }
  [[nodiscard]] std::vector<Value> children(const Value& parent) const;
  [[nodiscard]] std::optional<Value> first_child(const Value& parent) const;
  /// Fails if the key comes twice.
  [[nodiscard]] std::optional<Value> member(const Value& object, std::string_view key) const;

 private:
  class Builder;
  struct Node {
    std::size_t text_start = 0;  // The key, and then the text.
    std::uint32_t key_size = 0;
    std::uint32_t text_size = 0;
    std::uint32_t line = 0;
    Kind kind = Kind::kNull;
    std::size_t end = 0;  // The node after its last descendant.
  };

  explicit JsonTree(const Source& source) : source_{source.name} {}

  [[nodiscard]] Value value(std::size_t index) const;

  Source source_;
  std::string text_;
  std::vector<Node> nodes_;
};

}  // namespace loadstone
