#pragma once

#include <string_view>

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
  kTotal,
  kStatistic,  // "mean", "max": perhaps a summary, perhaps a name.
};

Heading heading_of(std::string_view cell);

}  // namespace loadstone
