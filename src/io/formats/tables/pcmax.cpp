// The benchmark format for identical machines: "p p_cmax JOBS MACHINES", the times, and a closing 0.
#include <algorithm>

#include "io/formats/format.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

/// The words of a file, but for lines that start with the word "c", which are comments.
class PcmaxWords {
 public:
  explicit PcmaxWords(std::string_view text) : rest_(text) {}

  /// Empty at the end.
  std::string_view next() {
    while (true) {
      const std::string_view gap = take(rest_.find_first_not_of(" \t\r\n"));
      const std::string_view word = take(rest_.find_first_of(" \t\r\n"));
      if (word.empty()) return word;
      const auto ends = std::max(std::ranges::count(gap, '\n'), std::ranges::count(gap, '\r'));
      line_ += ends;
      const bool starts_line = std::exchange(is_first_, false) || ends > 0;
      if (word != "c" || !starts_line) return word;
      take(rest_.find_first_of("\r\n"));
    }
  }

  bool read_signature() { return next() == "p" && next() == "p_cmax"; }
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  std::string_view take(std::size_t size) {
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  bool is_first_ = true;
};

class PcmaxTable final : public Table {
 public:
  explicit PcmaxTable(const InputFile& file) : words_(file.data), source_(file.source) {
    set_traits({"p_cmax"});
    if (file.options.transpose) source_.fail(0, "⟦--transpose⟧ does not apply to a p_cmax file");
    if (!words_.read_signature()) reject_header();
    jobs_ = read_size();
    const std::size_t machines = read_size();
    if (machines == 0) source_.fail(words_.line(), "there must be at least one machine");
    source_.blame(words_.line(), [&] { check_shape(jobs_, machines, 0); });
    columns_.copies = static_cast<int>(machines);
  }

  void scan(const Visitor& visit) const override {
    PcmaxWords words = words_;
    for (std::size_t job = 0; job < jobs_; ++job) {
      const std::string_view time = words.next();
      if (time.empty()) reject_count(words);
      if (!visit({std::span(&time, 1), words.line()})) return;
    }
    if (words.next() != "0" || !words.next().empty()) reject_count(words);
  }
  [[nodiscard]] const Columns* stated_columns() const override { return &columns_; }
  [[nodiscard]] std::optional<char> decimal_mark() const override { return '.'; }

 private:
  std::size_t read_size() {
    const std::optional<std::size_t> size = parse_count(words_.next());
    if (!size) reject_header();
    return *size;
  }
  [[noreturn]] void reject_header() const { source_.fail(words_.line(), "expected 'p p_cmax JOBS MACHINES'"); }
  [[noreturn]] void reject_count(const PcmaxWords& words) const {
    source_.fail(words.line(), fmt::format("expected {}, then a 0 and the end of the file", counted(jobs_, "time")));
  }

  PcmaxWords words_;
  const Source& source_;
  std::size_t jobs_ = 0;
  Columns columns_{.form = Columns::Form::kMatrix, .width = 1};
};

}  // namespace

Format pcmax_format() {
  return {.names = {"pcmax"},
          .recognises = [](const InputFile& file) { return PcmaxWords(file.data).read_signature(); },
          .open = [](InputFile& file) -> std::unique_ptr<Table> { return std::make_unique<PcmaxTable>(file); }};
}

}  // namespace loadstone
