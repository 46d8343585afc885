#include "io/table/times/unicode_twins.h"

#include <algorithm>
#include <tuple>

#include "io/text/text.h"
#include "io/text/unicode.h"

namespace loadstone {
namespace {

/// Whether joining would put the times of two names on one pair.
bool twins_collide(const std::vector<Pair>& pairs, const std::vector<int>& joined, int Pair::* side,
                   int Pair::* other) {
  std::vector<std::tuple<int, int, int>> keys;
  keys.reserve(pairs.size());
  for (const Pair& pair : pairs) keys.emplace_back(joined[pair.*side], pair.*other, pair.*side);
  std::ranges::sort(keys);
  return std::ranges::adjacent_find(keys, [](const auto& one, const auto& next) {
           return std::get<0>(one) == std::get<0>(next) && std::get<1>(one) == std::get<1>(next) && one != next;
         }) != keys.end();
}

void join_twins_among(RawTimes& times, bool of_jobs, const Source& source) {
  std::vector<std::string>& names = of_jobs ? times.names.jobs : times.names.machines;
  if (std::ranges::all_of(names, is_ascii)) return;
  NameIndex forms(names.size());
  std::vector<int> joined;
  std::vector<std::string> kept;
  std::string twins;
  for (const std::string& name : names) {
    const int form = joined.emplace_back(forms.find_or_add(normal_form(name)));
    if (form == std::ssize(kept)) {
      kept.push_back(name);
    } else if (twins.empty()) {
      twins = fmt::format("{} and {}", quote(kept[form]), quote(name));
    }
  }
  if (twins.empty()) return;
  const auto side = of_jobs ? &Pair::job : &Pair::machine;
  if (!times.is_sparse || twins_collide(times.pairs, joined, side, of_jobs ? &Pair::machine : &Pair::job)) {
    source.warn(0,
                fmt::format("{} differ only in Unicode form, but are read as two {}; spell them alike if they are one",
                            twins, of_jobs ? "jobs" : "machines"));
    return;
  }
  for (Pair& pair : times.pairs) pair.*side = joined[pair.*side];
  (of_jobs ? times.rows : times.columns) = kept.size();
  names = std::move(kept);
}

}  // namespace

void join_unicode_twins(RawTimes& times, const Source& source) {
  join_twins_among(times, false, source);
  join_twins_among(times, true, source);
}

}  // namespace loadstone
