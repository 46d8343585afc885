#include "io/formats/json_tree.h"

#include <istream>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "io/text/text.h"

namespace loadstone {
namespace {

void replace_python_constants(std::string& text) {
  if (text.find("NaN") == std::string::npos && text.find("Infinity") == std::string::npos) return;
  std::string replaced;
  bool in_string = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = std::string_view(text).substr(at);
    if (!in_string && (rest.starts_with("NaN") || rest.starts_with("Infinity"))) {
      replaced += "null";
      at += rest.starts_with("NaN") ? 2 : 7;
      continue;
    }
    replaced += text[at];
    if (text[at] == '"') in_string = !in_string;
    if (text[at] == '\\' && rest.size() > 1) replaced += text[++at];
  }
  text = std::move(replaced);
}

}  // namespace

/// Feeds the parser, and knows which line it has reached.
class LineCounter : public std::streambuf {
 public:
  explicit LineCounter(std::string& text) : counted_(text.data()) {
    setg(text.data(), text.data(), text.data() + text.size());
  }

  std::uint32_t line() {
    // The parser has read one character past a number, which may be the end of its line.
    for (; counted_ + 1 < gptr(); ++counted_) line_ += *counted_ == '\n' ? 1 : 0;
    return line_;
  }

 private:
  const char* counted_;
  std::uint32_t line_ = 1;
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
    const std::string_view what = error.what();
    const std::size_t colon = what.find(": ");
    source_.fail(lines_.line(),
                 "not valid JSON: " +
                     printable(what.substr(colon == std::string_view::npos ? what.find(' ') + 1 : colon + 2), 200));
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

bool looks_like_json(std::string_view text) {
  std::string_view start = trim(text);
  // JSON has no comments, but a file with one is better refused as JSON than read as a table.
  while ((start.starts_with("//") || start.starts_with("/*") || start.starts_with('#') || start.starts_with("```")) &&
         start.find('\n') != std::string_view::npos) {
    start = trim(start.substr(start.find('\n')));
  }
  // A table may start with a bracketed name, such as [job] or {job}.
  return (start.starts_with('{') && trim(start.substr(1)).find_first_of("\"'}/") == 0) ||
         (start.starts_with('[') && trim(start.substr(1)).find_first_of("[{]\"0123456789") == 0);
}

JsonTree::JsonTree(std::string text, const Source& source, Keys keys) {
  replace_python_constants(text);
  LineCounter lines(text);
  std::istream stream(&lines);
  Builder builder(*this, lines, source, keys);
  nlohmann::json::sax_parse(stream, &builder);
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

std::optional<JsonTree::Value> JsonTree::member(const Value& object, std::string_view key) const {
  for (std::size_t at = object.index + 1; object.kind == Kind::kObject && at < nodes_[object.index].end;
       at = nodes_[at].end) {
    if (value(at).key == key) return value(at);
  }
  return std::nullopt;
}

}  // namespace loadstone
