// The two benchmark formats, and a bare list of times with --shape. All three are a stream of words.
#include <algorithm>

#include "io/formats/format.h"
#include "io/text/lines.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "io/text/values/time_cell.h"
#include "model/size_limits.h"

namespace loadstone {
namespace {

class Words {
 public:
  explicit Words(std::string_view text) : text_(text) {}

  /// Empty at the end.
  std::string_view next() {
    for (; at_ < text_.size() && is_space(text_[at_]); ++at_) {
      const bool is_line_end = text_[at_] == '\n' || (text_[at_] == '\r' && !text_.substr(at_ + 1).starts_with('\n'));
      line_ += is_line_end ? 1 : 0;
    }
    const std::size_t start = at_;
    while (at_ < text_.size() && !is_space(text_[at_])) ++at_;
    return text_.substr(start, at_ - start);
  }

  /// The words of the next line that has any, up to `most` of them.
  std::vector<std::string_view> next_line(std::size_t most) {
    std::vector<std::string_view> words;
    for (Words ahead = *this; words.size() < most; *this = ahead) {
      const std::string_view word = ahead.next();
      if (word.empty() || (!words.empty() && ahead.line_ != line_)) break;
      words.push_back(word);
    }
    return words;
  }

  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] std::size_t bytes_left() const { return text_.size() - at_; }

 private:
  static bool is_space(char letter) { return letter == ' ' || letter == '\t' || letter == '\n' || letter == '\r'; }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

/// "jobs machines", and perhaps a third number that says nothing.
std::optional<Shape> read_header(Words& words) {
  const std::vector<std::string_view> line = words.next_line(4);
  if (line.size() < 2 || line.size() > 3 || !is_number(line.back())) return std::nullopt;
  const auto jobs = parse_count(line[0]);
  const auto machines = parse_count(line[1]);
  return jobs && machines ? std::optional<Shape>({*jobs, *machines}) : std::nullopt;
}

bool has_benchmark_header(std::string_view text, const Source& source) {
  Words words(text);
  const std::size_t header_width = Words(text).next_line(4).size();
  const std::optional<Shape> shape = read_header(words);
  if (!shape) return false;
  const std::size_t second_width = words.next_line(kMaxMachines + 1).size();
  // Alone, a line such as "3 4" is one job; a line such as "50000 50000" is a header over nothing.
  constexpr std::size_t kFewestJobsToClaim = 100;
  if (second_width == 0) return shape->jobs >= kFewestJobsToClaim;
  if (second_width != header_width) return second_width == 1 || second_width == shape->machines;
  std::size_t rows = 1;
  while (second_width == shape->machines && rows <= shape->jobs && !words.next_line(4).empty()) ++rows;
  if (second_width == shape->machines && rows == shape->jobs)
    source.warn(1, "read as a job's times; if it gives the size of the matrix, give ⟦--format hcsp⟧");
  return false;
}

bool is_bare_list(std::string_view text, const ReadOptions& options) {
  Words words(text);
  const std::vector<std::string_view> first = words.next_line(4);
  const bool is_one_column = first.size() == 1 && words.next_line(2).size() <= 1;
  const bool is_one_row = first.size() > 1 && text.substr(0, text.find_last_not_of(" \t\r\n")).find_first_of("\r\n") ==
                                                  std::string_view::npos;
  return options.shape && !first.empty() && is_time_like(first[0]) && (is_one_column || is_one_row);
}

/// After the header, rcmax repeats the number of machines on a line of its own, and then has pairs.
bool continues_as_rcmax(Words words, const Shape& shape) {
  const std::vector<std::string_view> second = words.next_line(2);
  return second.size() == 1 && parse_count(second[0]) == shape.machines && words.next_line(2).size() != 1;
}

/// The words as a matrix of the given shape. With `as_pairs`, each time comes after its machine's number.
class WordTable final : public Table {
 public:
  WordTable(Words words, Shape shape, bool as_pairs, const InputFile& file)
      : words_(words),
        shape_(shape),
        as_pairs_(as_pairs),
        transposed_(file.options.transpose),
        source_(file.source),
        columns_{.form = Columns::Form::kMatrix, .width = shape.machines} {
    source_.blame(1, [&] { check_shape(shape_.jobs, transposed_ ? 0 : shape_.machines, 0); });
    // Empty rows take no bytes, so the file's length would not limit them.
    if (shape_.machines == 0 && shape_.jobs > 0) source_.fail(1, "the header announces rows of no times");
    if (shape_.machines > kMaxJobs || shape_.jobs * shape_.machines > words_.bytes_left()) {
      source_.fail(words_.line(), fmt::format("{} x {} times are announced, but the file is far too short for them "
                                              "(for one job's times, give ⟦--format matrix⟧)",
                                              shape_.jobs, shape_.machines));
    }
  }

  void scan(const Visitor& visit) const override {
    Words words = words_;
    std::vector<std::string_view> cells;
    std::vector<CellFacts> facts;
    for (std::size_t job = 0; job < shape_.jobs; ++job) {
      cells.assign(shape_.machines, {});
      facts.resize(shape_.machines);
      for (std::size_t at = 0; at < shape_.machines; ++at) {
        const std::size_t machine = as_pairs_ ? read_machine(words, job) : at;
        if (!cells[machine].empty())
          source_.fail(words.line(), describe_cell({}, job, {}, machine, transposed_) + " has two times");
        cells[machine] = next_word(words, job);
        facts[machine].line = words.line();
      }
      if (!visit({cells, words.line(), facts})) return;
    }
    reject_rest(words);
  }
  [[nodiscard]] const Columns* stated_columns() const override { return &columns_; }
  [[nodiscard]] std::size_t most_rows(std::size_t /*width*/) const override { return shape_.jobs; }

 private:
  std::string_view next_word(Words& words, std::size_t job) const {
    const std::string_view word = words.next();
    if (word.empty())
      source_.fail(words.line(),
                   fmt::format("the file ends in row {} of {} x {} times", job + 1, shape_.jobs, shape_.machines));
    return word;
  }

  std::size_t read_machine(Words& words, std::size_t job) const {
    const std::string_view word = next_word(words, job);
    const std::size_t machine = parse_count(word).value_or(shape_.machines);
    if (machine >= shape_.machines) {
      source_.fail(words.line(), fmt::format("job 'J{}': {} is not a machine number from 0 to {}", job + 1, quote(word),
                                             shape_.machines - 1));
    }
    return machine;
  }

  void reject_rest(Words& words) const {
    const std::string_view word = words.next();
    if (word == "SSD")
      source_.fail(words.line(),
                   "the SSD block holds setup times, which make this a different problem; delete the block to schedule "
                   "without them");
    if (!word.empty())
      source_.fail(words.line(),
                   fmt::format("{} comes after all {} x {} times", quote(word), shape_.jobs, shape_.machines));
  }

  Words words_;
  Shape shape_;
  bool as_pairs_;
  bool transposed_;
  const Source& source_;
  Columns columns_;
};

std::unique_ptr<Table> open_benchmark(InputFile& file) {
  const ReadOptions& options = file.options;
  const Source& source = file.source;
  Words words(file.data);
  Shape shape;
  bool as_pairs = false;
  if (options.shape && is_bare_list(file.data, options)) {
    shape = options.transpose ? Shape{options.shape->machines, options.shape->jobs} : *options.shape;
  } else if (const std::optional<Shape> header = read_header(words)) {
    shape = *header;
    as_pairs = options.format.empty() ? continues_as_rcmax(words, shape) : options.format == "rcmax";
    if (as_pairs && parse_count(words.next()) != shape.machines)
      source.fail(words.line(), "the rcmax format repeats the number of machines here");
  } else {
    source.fail(words.line(),
                "expected the numbers of jobs and machines; for a file without them, give ⟦--shape JOBSxMACHINES⟧");
  }
  return std::make_unique<WordTable>(words, shape, as_pairs, file);
}

bool looks_like_benchmark(const InputFile& file) {
  return is_bare_list(file.data, file.options) || has_benchmark_header(file.data, file.source);
}

}  // namespace

Format benchmark_format() {
  return {.names = {"rcmax", "hcsp"}, .recognises = looks_like_benchmark, .open = open_benchmark};
}

}  // namespace loadstone
