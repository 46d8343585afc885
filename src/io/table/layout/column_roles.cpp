#include "io/table/layout/column_roles.h"

#include <algorithm>
#include <iterator>

#include "io/table/layout/evidence.h"
#include "io/text/headings.h"
#include "io/text/lines.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"

namespace loadstone {
namespace {

using Indexes = std::vector<std::size_t>;

std::string for_a_shell(std::string_view text) {
  if (text.find_first_of(" \t!\"#$&'()*;<>?[\\]`{|}~") == std::string_view::npos) return std::string(text);
  std::string quoted = "'";
  for (const char letter : text) quoted += letter == '\'' ? std::string_view("'\\''") : std::string_view(&letter, 1);
  return quoted + "'";
}

template <typename Test>
Indexes columns_where(const Indexes& columns, const Test& test) {
  Indexes kept;
  std::ranges::copy_if(columns, std::back_inserter(kept), test);
  return kept;
}

/// The first with words in it, unless those are a customer's or a product's and another column numbers the jobs.
std::size_t choose_name_column(const Indexes& naming, const Columns& layout, Rows data) {
  const auto kind = [&](std::size_t column) { return heading_of(heading_at(layout, column)); };
  const auto worded = std::ranges::find_if(naming, [&](std::size_t column) { return holds_words(data, column); });
  if (worded == naming.end()) return naming.back();
  const auto of_jobs = std::ranges::find(naming, Heading::kJob, kind);
  return of_jobs != naming.end() && kind(*worded) == Heading::kOther ? *of_jobs : *worded;
}

/// The time columns of a guess, sorted by what they seem to hold.
struct Suspects {
  Indexes words;
  Indexes others;      // Surely no times.
  Indexes names;       // As far as the headings say, machines.
  Indexes statistics;  // Of a time.
  Indexes properties;
  Indexes times;
  std::size_t doubtful = 0;

  Suspects(const Columns& layout, Rows data, const ReadOptions& options) {
    // P50 is a percentile, but not beside P2.
    const auto has_heading = [&](std::string_view name) {
      return std::ranges::find(layout.headings, name, lowercase) != layout.headings.end();
    };
    const bool has_series = has_heading("p2") || has_heading("q2");
    for (const std::size_t column : layout.time_columns) {
      const std::string_view heading = heading_at(layout, column);
      const bool is_in_series = has_series && heading.find_first_of("0123456789") == 1;
      const Quantity quantity = is_in_series ? Quantity::kName : quantity_of(heading);
      if (holds_words(data, column)) {
        words.push_back(column);
      } else if (!options.rates &&
                 (quantity != Quantity::kName || moment_of_heading(heading).kind != MomentHeading::Kind::kNone) &&
                 holds_moments(layout, data, column)) {
        others.push_back(column);
      } else if (heading_of(heading) == Heading::kProperty ||
                 (!options.rates && is_listed(" start end year seed port score ", lowercase(heading)))) {
        properties.push_back(column);
      } else if (quantity == Quantity::kTime) {
        times.push_back(column);
      } else if (quantity >= Quantity::kExtreme) {
        statistics.push_back(column);
      } else if (quantity == Quantity::kOther || quantity == Quantity::kRate) {
        (options.rates ? names : others).push_back(column);
      } else if (quantity != Quantity::kName) {
        ++doubtful;
      } else if (data.empty() || holds_numbers(data, column)) {
        names.push_back(column);
      }
    }
  }
};

/// "mean (a100)" and "mean (t4)" are two machines.
bool differ_in_kind(const Columns& layout, const Indexes& columns) {
  const auto kind = [&](std::size_t column) {
    const std::string_view heading = heading_at(layout, column);
    return trim(heading.substr(0, heading.find_first_of("([")));
  };
  return std::ranges::any_of(columns, [&](std::size_t column) { return kind(column) != kind(columns.front()); });
}

void keep_one_time(Columns& layout, std::size_t time, const Suspects& suspects, const ReadOptions& options,
                   const Source& source) {
  const Indexes of_machines = columns_where(
      suspects.words, [&](std::size_t column) { return heading_of(heading_at(layout, column)) == Heading::kMachine; });
  if (of_machines.size() == 1 && layout.job_column && options.format != "wide") {
    layout.form = Columns::Form::kLong;
    layout.machine_column = of_machines.front();
    layout.width = layout.headings.size();
  }
  const Indexes rest = columns_where(
      layout.time_columns, [&](std::size_t column) { return column != time && column != layout.machine_column; });
  layout.ignored_columns.insert(layout.ignored_columns.end(), rest.begin(), rest.end());
  layout.time_columns = {time};
  if (rest.empty()) return;
  source.warn(layout.header_line,
              fmt::format("the times are read from {}, and {} {} ignored; give {} to confirm it, or name another",
                          quote(heading_at(layout, time)), list_headings(layout, rest), rest.size() == 1 ? "is" : "are",
                          column_options("--time-column", layout, {time})));
}

/// The first that is headed "unit" or "scoreUnit".
std::optional<std::size_t> column_of_units(const Columns& layout) {
  const auto found = std::ranges::find_if(
      layout.headings, [](const std::string& heading) { return plain_key(heading).ends_with("unit"); });
  return found == layout.headings.end() ? std::nullopt : std::optional<std::size_t>(found - layout.headings.begin());
}

/// What to type for a benchmark's figure, which has a unit such as "ms/op" or "ops/s" beside it. Else empty.
std::string options_for_figure(const Columns& layout, Rows data) {
  const std::optional<std::size_t> units = column_of_units(layout);
  if (!units || data.empty()) return {};
  const std::string stem = plain_key(layout.headings[*units]);
  const Indexes figures = columns_where(layout.time_columns, [&](std::size_t column) {
    const std::string heading = plain_key(heading_at(layout, column));
    return stem == "unit" ? is_listed(" score value ", heading) : heading + "unit" == stem;
  });
  const auto [over, under] = split_at_last(data.front().cell(*units), "/");
  const bool is_rate = !over.empty() && seconds_in_unit(under) > 0;
  if (figures.size() != 1 || !(is_rate || seconds_in_unit(over.empty() ? under : over) > 0)) return {};
  return (is_rate ? "⟦--rates⟧ " : "") + column_options("--time-column", layout, figures);
}

void warn_of_units_in_headings(const Columns& layout, const Source& source) {
  const auto unit = [&](std::size_t column) {
    const std::string_view heading = heading_at(layout, column);
    return seconds_in_unit(heading.substr(std::min(heading.find_first_of("(["), heading.size())));
  };
  const Indexes marked = columns_where(layout.time_columns, [&](std::size_t column) { return unit(column) > 0; });
  const auto other = std::ranges::find_if(marked, [&](std::size_t column) { return unit(column) != unit(marked[0]); });
  if (other == marked.end()) return;
  source.warn(layout.header_line, fmt::format("columns {} are read as they stand; convert them to one unit",
                                              list_headings(layout, {marked[0], *other})));
}

void warn_of_doubtful_machines(const Columns& layout, Rows data, const Suspects& suspects, const ReadOptions& options,
                               const Source& source) {
  const auto without = [&](const Indexes& left_out) {
    const Indexes rest = columns_where(
        layout.time_columns, [&](std::size_t column) { return std::ranges::find(left_out, column) == left_out.end(); });
    return rest.empty() ? "⟦--time-column⟧ with the column of times" : column_options("--time-column", layout, rest);
  };
  for (const std::size_t column : suspects.properties) {
    source.warn(
        layout.header_line,
        fmt::format("column {} is read as a machine's times; if it is not, give {}", quote(heading_at(layout, column)),
                    options.rates && !layout.size_column ? column_options("--size-column", layout, {column})
                                                         : without(suspects.properties)));
  }
  if (const auto odd = options.rates || !suspects.properties.empty() || !suspects.times.empty()
                           ? std::nullopt
                           : column_out_of_scale(layout, data)) {
    source.warn(
        layout.header_line,
        fmt::format(
            "column {} is hundreds of times off the others, but is read as a machine's times; if it is not, give {}",
            quote(heading_at(layout, *odd)), without({*odd})));
  }
  const Indexes times =
      columns_where(suspects.times, [&](std::size_t column) { return heads_the_time(heading_at(layout, column)); });
  const Indexes unknown = columns_where(
      suspects.names, [&](std::size_t column) { return heading_of(heading_at(layout, column)) == Heading::kOther; });
  if ((times.size() == 1 && !unknown.empty()) || differ_in_kind(layout, times)) {
    source.warn(layout.header_line,
                fmt::format("columns {} and {} are read as two machines; if only the first holds the times, give {}",
                            quote(heading_at(layout, times[0])),
                            quote(heading_at(layout, times.size() > 1 ? times[1] : unknown[0])),
                            column_options("--time-column", layout, {times[0]})));
  }
  for (const std::size_t column : suspects.statistics) {
    // The last column has a warning of its own, and Max may be a person.
    if (suspects.statistics.size() > 1 || suspects.names.empty() || column == layout.time_columns.back() ||
        quantity_of(heading_at(layout, column)) == Quantity::kExtreme) {
      continue;
    }
    source.warn(layout.header_line, fmt::format("column {} is read as a machine's times; if it is a summary, give {}",
                                                quote(heading_at(layout, column)), without({column})));
  }
  if (options.rates && !layout.size_column && suspects.properties.empty() && suspects.doubtful > 0) {
    const auto size = std::ranges::find(layout.time_columns, Quantity::kPerhapsOther,
                                        [&](std::size_t column) { return quantity_of(heading_at(layout, column)); });
    if (size != layout.time_columns.end()) {
      source.warn(layout.header_line,
                  fmt::format("column {} is read as a machine's rates; if it holds sizes, give {}",
                              quote(heading_at(layout, *size)), column_options("--size-column", layout, {*size})));
    }
  }
  warn_of_units_in_headings(layout, source);
}

}  // namespace

std::string_view heading_at(const Columns& layout, std::size_t column) {
  return column < layout.headings.size() ? std::string_view(layout.headings[column]) : std::string_view();
}

std::string column_options(std::string_view flag, const Columns& layout, const std::vector<std::size_t>& columns) {
  constexpr std::size_t kMostSpelledOut = 20;
  constexpr std::size_t kLongestSpelledOut = 80;
  std::string text;
  for (const std::size_t column : std::span(columns).first(std::min(columns.size(), kMostSpelledOut))) {
    const std::string_view heading = heading_at(layout, column);
    const bool is_usable = !heading.empty() && !heading.starts_with('-') &&
                           printable(heading, kLongestSpelledOut) == heading &&
                           std::ranges::count(layout.headings, heading) == 1;
    text += fmt::format("{}⟦{} {}⟧", text.empty() ? "" : " ", flag,
                        is_usable ? for_a_shell(heading) : std::to_string(column + 1));
  }
  return columns.size() > kMostSpelledOut ? text + " and so on" : text;
}

std::string list_headings(const Columns& layout, const std::vector<std::size_t>& columns) {
  std::vector<std::string> names;
  names.reserve(columns.size());
  for (const std::size_t column : columns) names.push_back(quote(heading_at(layout, column)));
  return short_list(names);
}

std::string time_options(const Columns& layout) {
  if (!layout.start_column) return column_options("--time-column", layout, layout.time_columns);
  return fmt::format("⟦--time-column {}⟧", for_a_shell(fmt::format("{}..{}", heading_at(layout, *layout.start_column),
                                                                   heading_at(layout, layout.time_columns[0]))));
}

bool names_job(const Columns& layout, std::size_t column) {
  return column == layout.job_column ||
         std::ranges::find(layout.more_job_columns, column) != layout.more_job_columns.end();
}

void choose_job_columns(Columns& layout, const std::vector<std::size_t>& naming, Rows data, const Source& source) {
  Indexes chosen{choose_name_column(naming, layout, data)};
  const auto rows_told_apart = [&](Indexes columns) {
    for (const std::size_t column : machine_columns(layout)) columns.push_back(column);
    return count_distinct(data, columns);
  };
  constexpr std::size_t kMostColumnsToTry = 50;
  for (std::size_t column = 0; column < std::min(layout.headings.size(), kMostColumnsToTry); ++column) {
    const bool is_scope =
        names_scope_of_job(layout.headings[column]) && std::ranges::count(machine_columns(layout), column) == 0;
    if (!(is_scope || names_part_of_job(layout.headings[column])) || !holds_words(data, column)) continue;
    Indexes joined = chosen;
    joined.insert(std::ranges::upper_bound(joined, column), column);
    // Namesakes in two scopes are two jobs, even if they ran on different machines.
    if (is_scope ? count_distinct(data, joined) > count_distinct(data, chosen)
                 : rows_told_apart(joined) > rows_told_apart(chosen))
      chosen = std::move(joined);
  }
  layout.job_column = chosen.front();
  layout.more_job_columns.assign(chosen.begin() + 1, chosen.end());
  if (chosen.size() == 1) return;
  source.warn(layout.header_line,
              fmt::format("columns {} are joined to name the jobs; give {} to confirm it, or {} ⟦--repeats sum⟧ to add "
                          "up the rows of each",
                          list_headings(layout, chosen), column_options("--job-column", layout, chosen),
                          column_options("--job-column", layout, {chosen.front()})));
}

std::optional<std::size_t> best_time_column(const Columns& layout, const std::vector<std::size_t>& columns) {
  std::optional<std::size_t> best;
  Quantity best_quantity = Quantity::kExtreme;
  for (const std::size_t column : columns) {
    const Quantity quantity = quantity_of(heading_at(layout, column));
    if (quantity < best_quantity) continue;
    best = quantity > best_quantity ? std::optional(column) : std::nullopt;
    best_quantity = quantity;
  }
  return best;
}

void judge_time_columns(Columns& layout, Rows data, const ReadOptions& options, const Source& source) {
  const Suspects suspects(layout, data, options);
  const Indexes numeric = columns_where(layout.time_columns, [&](std::size_t column) {
    return !holds_words(data, column) && std::ranges::find(suspects.others, column) == suspects.others.end();
  });
  const std::optional<std::size_t> best = best_time_column(layout, numeric);
  if (best && suspects.names.empty() && layout.time_columns.size() > 1 && !options.rates) {
    keep_one_time(layout, *best, suspects, options, source);
    return;
  }
  Indexes wrong = suspects.others;
  if (differ_in_kind(layout, suspects.statistics) && suspects.statistics.size() + suspects.doubtful > 1)
    wrong.insert(wrong.end(), suspects.statistics.begin(), suspects.statistics.end());
  // A word in a table of a row or two may be a slip, which the reader reports with its place.
  if (data.size() > 2 && suspects.words.size() < layout.time_columns.size())
    wrong.insert(wrong.end(), suspects.words.begin(), suspects.words.end());
  if (wrong.empty()) {
    warn_of_doubtful_machines(layout, data, suspects, options, source);
    return;
  }
  const std::string figure = options_for_figure(layout, data);
  Indexes likely = suspects.names.empty() ? suspects.times : suspects.names;
  if (best &&
      (suspects.names.size() < 2 || suspects.statistics.size() > 1 || heads_the_time(heading_at(layout, *best))))
    likely = {*best};
  const Indexes sure =
      columns_where(suspects.times, [&](std::size_t column) { return heads_the_time(heading_at(layout, column)); });
  if (!best && sure.size() == 1) likely = sure;
  if (likely.empty() && !suspects.statistics.empty()) likely = {suspects.statistics.front()};
  const auto is_rate = [&](std::size_t column) {
    const std::string_view heading = heading_at(layout, column);
    return quantity_of(heading) == Quantity::kRate || lowercase(heading).ends_with("rate");
  };
  std::string advice = "give " + column_options("--time-column", layout, likely);
  if (likely.size() > 1)
    advice += " (each ⟦--time-column⟧ is a machine), or name the rest in rules, as with ⟦--capacity⟧ or ⟦--apart⟧";
  if (!figure.empty()) {
    advice = "give " + figure;
  } else if (likely.empty()) {
    const Indexes rates = columns_where(wrong, is_rate);
    advice = rates.empty() ? "if there are times, name their column with ⟦--time-column⟧"
                           : "for rates, give ⟦--rates⟧ " + column_options("--time-column", layout, rates);
  }
  source.fail(layout.header_line, fmt::format("{} {} not seem to hold a machine's times; {}",
                                              list_headings(layout, wrong), wrong.size() == 1 ? "does" : "do", advice));
}

void warn_of_mixed_units(const Columns& layout, Rows data, const Source& source) {
  const std::optional<std::size_t> units = column_of_units(layout);
  if (!units) return;
  const auto unit = [&](const StoredRow& row) { return row.cell(*units); };
  const auto is_of_time = [&](const StoredRow& row) {
    const auto [over, under] = split_at_last(unit(row), "/");
    return seconds_in_unit(over) > 0 || seconds_in_unit(under) > 0;
  };
  const auto row = std::ranges::adjacent_find(data, [&](const StoredRow& one, const StoredRow& next) {
    return unit(one) != unit(next) && is_of_time(one) && is_of_time(next);
  });
  if (row == data.end()) return;
  source.warn(row[1].line, fmt::format("times in {} and in {} are read as they stand; convert them to one unit",
                                       quote(unit(row[0])), quote(unit(row[1]))));
}

void name_time_columns(Columns& layout) {
  layout.column_names.clear();
  if (layout.start_column) layout.column_names = {"elapsed"};
  if (layout.headings.empty() || layout.start_column) return;
  for (const std::size_t column : layout.time_columns) {
    const std::string_view heading = heading_at(layout, column);
    layout.column_names.push_back(heading.empty() ? fmt::format("M{}", layout.column_names.size() + 1)
                                                  : std::string(heading));
  }
}

std::string advice_on_repeats(const Table& table, const Columns& layout) {
  std::string advice = "to combine the times, give ⟦--repeats latest, mean, median, max or sum⟧";
  std::vector<StoredRow> data = table.head();
  std::erase_if(data, [&](const StoredRow& row) { return row.line < layout.first_line; });
  Indexes naming = job_columns(layout);
  for (const std::size_t column : machine_columns(layout)) naming.push_back(column);
  const std::size_t told_apart = count_distinct(data, naming);
  for (std::size_t column = 0; column < layout.headings.size(); ++column) {
    if (!may_hold_names(layout, data, column)) continue;
    Indexes more = naming;
    more.push_back(column);
    if (count_distinct(data, more) == told_apart) continue;
    Indexes jobs = job_columns(layout);
    Indexes machines = machine_columns(layout);
    jobs.push_back(column);
    machines.push_back(column);
    return advice + fmt::format("; if {} tells jobs apart, give {}, or if machines, {}", quote(layout.headings[column]),
                                column_options("--job-column", layout, jobs),
                                column_options("--machine-column", layout, machines));
  }
  for (std::size_t column = 0; column < layout.headings.size(); ++column) {
    if (!holds_ids(layout, data, column) || count_distinct(data, {column}) < data.size() || told_apart == data.size())
      continue;
    Indexes jobs = job_columns(layout);
    jobs.push_back(column);
    return advice + "; if each row is work of its own, give " + column_options("--job-column", layout, jobs);
  }
  if (layout.form == Columns::Form::kWide && layout.time_columns.size() == 2) {
    advice += fmt::format("; if each row is one pair, give {} {}",
                          column_options("--machine-column", layout, {layout.time_columns[0]}),
                          column_options("--time-column", layout, {layout.time_columns[1]}));
  }
  return advice;
}

}  // namespace loadstone
