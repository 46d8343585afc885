#include "io/formats/json/json_tree.h"

#include <algorithm>
#include <istream>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "io/formats/json/json_dialect.h"
#include "io/text/text.h"

namespace loadstone {

/// Feeds the parser, and knows which line it has reached.
class LineCounter : public std::streambuf {
 public:
  LineCounter(std::string& text, std::size_t first_line)
      : counted_(text.data()), line_(static_cast<std::uint32_t>(first_line)) {
    setg(text.data(), text.data(), text.data() + text.size());
  }

  std::uint32_t line() {
    // The parser has read one character past a number, which may be the end of its line.
    for (; counted_ + 1 < gptr(); ++counted_) line_ += *counted_ == '\n' ? 1 : 0;
    return line_;
  }

 private:
  const char* counted_;
  std::uint32_t line_;
};

class JsonTree::Builder : public nlohmann::json::json_sax_t {
 public:
  Builder(JsonTree& tree, LineCounter& lines, const Source& source, Keys keys)
      : tree_(tree), lines_(lines), source_(source), keys_(keys) {}

  bool null() override { return add(Kind::kNull, ""); }
  bool boolean(bool value) override { return add(Kind::kBoolean, value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(Kind::kNumber, std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(Kind::kNumber, std::to_string(value)); }
  bool number_float(number_float_t value, const string_t& /*in_the_locale*/) override {
    return add(Kind::kNumber, fmt::format("{}", value));
  }
  bool string(string_t& value) override { return add(Kind::kString, trim(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Kind::kObject); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::kArray); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }
  bool key(string_t& value) override {
    key_ = keys_ == Keys::kTrimmed ? trim(value) : std::string_view(value);
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    std::string what = error.what();
    const std::size_t colon = what.find(": ");
    what.erase(0, colon == std::string::npos ? what.find(' ') + 1 : colon + 2);
    // The parser quotes what it read up to the first byte of the character that it stopped at.
    const auto cut = std::ranges::adjacent_find(
        what, [](char first, char next) { return static_cast<unsigned char>(first) >= 0xC0 && next == '\''; });
    if (cut != what.end()) what.replace(cut, cut + 1, fmt::format("\\x{:02x}", static_cast<unsigned char>(*cut)));
    source_.fail(lines_.line(), "not valid JSON: " + printable(what, 200));
  }

 private:
  bool add(Kind kind, std::string_view text) {
    tree_.nodes_.push_back({tree_.text_.size(), static_cast<std::uint32_t>(key_.size()),
                            static_cast<std::uint32_t>(text.size()), lines_.line(), kind, tree_.nodes_.size() + 1});
    tree_.text_.append(key_).append(text);
    key_.clear();
    return true;
  }
  bool open(Kind kind) {
    if (open_.size() == kMaxJsonDepth)
      source_.fail(lines_.line(), fmt::format("JSON is nested past the limit of {} levels", kMaxJsonDepth));
    open_.push_back(tree_.nodes_.size());
    return add(kind, "");
  }
  bool close() {
    tree_.nodes_[open_.back()].end = tree_.nodes_.size();
    open_.pop_back();
    return true;
  }

  JsonTree& tree_;
  LineCounter& lines_;
  const Source& source_;
  Keys keys_;
  std::string key_;
  std::vector<std::size_t> open_;
};

JsonTree::JsonTree(std::string text, const Source& source, Keys keys, std::size_t first_line) : JsonTree(source) {
  if (keys == Keys::kTrimmed) text = standard_json(text);
  LineCounter lines(text, first_line);
  std::istream stream(&lines);
  Builder builder(*this, lines, source, keys);
  nlohmann::json::sax_parse(stream, &builder);
}

JsonTree JsonTree::of_sequence(std::string text, const Source& source) {
  text = standard_json(text);
  JsonTree tree(source);
  LineCounter lines(text, 1);
  std::istream stream(&lines);
  Builder builder(tree, lines, source, Keys::kTrimmed);
  builder.start_array(0);
  while (!(stream >> std::ws).eof())
    nlohmann::json::sax_parse(stream, &builder, nlohmann::json::input_format_t::json, /*strict=*/false);
  builder.end_array();
  return tree;
}

JsonTree::Value JsonTree::value(std::size_t index) const {
  const Node& node = nodes_[index];
  const std::string_view rest = std::string_view(text_).substr(node.text_start);
  return {node.kind, node.line, rest.substr(0, node.key_size), rest.substr(node.key_size, node.text_size), index};
}

std::vector<JsonTree::Value> JsonTree::children(const Value& parent) const {
  std::vector<Value> values;
  for (std::size_t at = parent.index + 1; at < nodes_[parent.index].end; at = nodes_[at].end)
    values.push_back(value(at));
  return values;
}

std::optional<JsonTree::Value> JsonTree::first_child(const Value& parent) const {
  return parent.index + 1 < nodes_[parent.index].end ? std::optional(value(parent.index + 1)) : std::nullopt;
}

std::optional<JsonTree::Value> JsonTree::member(const Value& object, std::string_view key) const {
  std::optional<Value> found;
  for (std::size_t at = object.index + 1; object.kind == Kind::kObject && at < nodes_[object.index].end;
       at = nodes_[at].end) {
    if (value(at).key != key) continue;
    if (found)
      source_.fail(value(at).line, fmt::format("the key {} is also on line {}; keep one", quote(key), found->line));
    found = value(at);
  }
  return found;
}

}  // namespace loadstone
