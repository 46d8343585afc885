#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

/// What a column's heading says it holds. Letter case, punctuation, plurals, a unit in brackets and endings such
/// as "id" or "name" do not matter.
enum class Heading {
  kOther,
  kBlank,  // Nothing, or pandas's "Unnamed: 0".
  kJob,
  kLabel,  // "id", "name", "#": names of whatever the rows are.
  kMachine,
  kTime,
  kNote,
  kProperty,  // "qty", "priority": numbers about a job that are not its times.
  kTotal,
  kStatistic,  // "mean", "max": perhaps a summary, perhaps a name.
};

Heading heading_of(std::string_view cell);

/// "duration", but not "P", which may as well be a machine.
bool heads_the_time(std::string_view cell);

/// Whether the heading is Heading::kTotal; quick enough to ask of every row.
bool is_named_total(std::string_view name);

/// Order numbers and the like: whole, and consecutive, or rising for longer than times do by chance.
bool looks_like_identifiers(const std::vector<std::string>& cells);

}  // namespace loadstone
