#include "io/text/values/quantities.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "io/text/headings.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

// Each list starts and ends with a space. Of a heading's words, the one in the earliest list decides.
constexpr std::array<std::pair<Quantity, std::string_view>, 8> kQuantityWords{{
    {Quantity::kRate, " throughput speed ops fps qps rps tps hz per "},
    {Quantity::kOther,
     " stddev stdev std sd dev deviation variance var sem stderr iqr mad cv rme moe margin outliers error errors rss "
     "maxrss vms uss pss vmem vmsize memory bytes kb mb gb kib mib gib allocs allocations rchar wchar count runs "
     "rounds "
     "iterations calls executions failures failed passed skipped assertions rate ratio relative percent percentage pct "
     "% flaky flakiness exit exitcode pid timestamp cpus cores threads utilization usage "
     "gpus ngpus ncpus nodes nnodes workers replicas attempts tries status epochs lineno "},
    {Quantity::kPerhapsOther,
     " mem ram io load start end started finished date year samples tests score send receive signal seed port rows "},
    {Quantity::kPartOfTime, " cpu user system sys setup teardown queue wait utime stime hms "},
    {Quantity::kExtreme, " min max minimum maximum fastest slowest q1 q3 p25 p75 p90 p95 p99 p999 percentile "},
    {Quantity::kMedian, " median p50 "},
    {Quantity::kMean, " mean avg average "},
    {Quantity::kTime,
     " time times timing duration runtime walltime wall real realtime elapsed latency s sec secs second seconds ms "
     "millis milliseconds us ns minutes hours "},
}};
constexpr std::string_view kNeutralWords =
    " test job task run exec execution total peak num number n of in out used clock code read write stats last ";
// A heading that ends in one of these is no time, whatever comes before.
constexpr std::string_view kTellingEndings =
    " stddev stdev std variance rss bytes count rate ratio percent pct % timestamp ";

}  // namespace

bool is_listed(std::string_view list, const std::string& word) {
  return !word.empty() && word.find(' ') == std::string::npos && list.find(" " + word + " ") != std::string_view::npos;
}

std::string plain_key(std::string_view key) {
  std::string word = lowercase(key);
  std::erase_if(word, [](char letter) { return letter == '_' || letter == '-' || letter == ' ' || letter == '.'; });
  return word;
}

std::vector<std::string> words_of_heading(std::string_view heading) {
  std::vector<std::string> words;
  bool is_in_word = false;
  char before = 0;
  for (const char letter : heading) {
    const bool is_mark = std::string_view(" _-./:#").find(letter) != std::string_view::npos;
    const bool is_hump = letter >= 'A' && letter <= 'Z' && before >= 'a' && before <= 'z';
    if (letter == '/') words.emplace_back("per");
    if (!is_mark && (!is_in_word || is_hump || letter == '%' || before == '%')) words.emplace_back();
    if (!is_mark) words.back() += lowercase({&letter, 1});
    is_in_word = !is_mark;
    before = letter;
  }
  return words;
}

bool heads_ids(std::string_view heading) {
  const std::vector<std::string> words = words_of_heading(heading);
  if (words.empty()) return false;
  const bool is_id = is_listed(" id uuid seq pid jobid runid buildid ", words.back()) ||
                     (words.size() > 1 && is_listed(" number attempt ", words.back()));
  return is_id && heading_of(heading) != Heading::kMachine;
}

bool heads_exit_codes(std::string_view heading) {
  return is_listed(" exit exitcode exitval exitvalue exitstatus returncode retcode rc ", plain_key(heading));
}

Quantity quantity_of(std::string_view heading) {
  constexpr std::size_t kLongestQuantity = 60;
  if (heading.size() > kLongestQuantity) return Quantity::kName;
  if (heads_the_time(heading)) return Quantity::kTime;
  if (heads_ids(heading) || heads_exit_codes(heading)) return Quantity::kOther;
  if (heading == "h:m:s") return Quantity::kPartOfTime;
  const std::vector<std::string> words = words_of_heading(heading.substr(0, heading.find_first_of("([")));
  if (words.empty() || (words.size() == 1 && is_listed(" cpu us ns wall ", words[0]))) return Quantity::kName;
  if (words.size() > 1 && words[0] == "parameter") return Quantity::kOther;
  std::size_t decisive = kQuantityWords.size();
  for (const std::string& word : words) {
    const auto* list =
        std::ranges::find_if(kQuantityWords, [&](const auto& one) { return is_listed(one.second, word); });
    if (list == kQuantityWords.end() && !is_listed(kNeutralWords, word))
      return is_listed(kTellingEndings, words.back()) ? Quantity::kOther : Quantity::kName;
    decisive = std::min(decisive, static_cast<std::size_t>(list - kQuantityWords.begin()));
  }
  if (words.size() > 1 && (words[0] == "num" || words[0] == "n" || words[0] == "number")) return Quantity::kOther;
  if (decisive == kQuantityWords.size()) return Quantity::kName;
  const Quantity quantity = kQuantityWords[decisive].first;
  const bool is_one_word = words.size() == 1;
  // Alone, these are also what people call their machines.
  if (is_one_word && is_listed(" dev sd cv mad var sem gb mb kb speed per ", words[0])) return Quantity::kPerhapsOther;
  if (quantity == Quantity::kRate && seconds_in_unit(words[0]) > 0) return Quantity::kTime;
  if (quantity == Quantity::kRate && heads_the_time(words[0])) return Quantity::kTime;
  return quantity;
}

double seconds_in_unit(std::string_view text) {
  constexpr std::array<std::pair<double, std::string_view>, 7> kUnitWords{
      {{1e-9, " ns nanoseconds "},
       {1e-6, " us \u00B5s \u03BCs microseconds "},
       {1e-3, " ms msec millis milliseconds "},
       {1, " s sec secs second seconds sek sekunden "},
       {60, " min mins minute minutes minuten "},
       {3600, " h hr hrs hour hours stunden "},
       {86400, " day days "}}};
  constexpr std::size_t kLongestUnit = 20;
  if (text.size() > kLongestUnit) return 0;
  std::string word = lowercase(text);
  std::erase_if(word, [](char letter) { return std::string_view("()[].").find(letter) != std::string_view::npos; });
  if (word.starts_with("in ")) word.erase(0, 3);
  if (word.find(' ') != std::string::npos) return 0;
  const auto* unit = std::ranges::find_if(kUnitWords, [&](const auto& one) { return is_listed(one.second, word); });
  return unit == kUnitWords.end() ? 0 : unit->first;
}

bool names_scope_of_job(std::string_view heading) {
  std::vector<std::string> words = words_of_heading(heading);
  if (words.size() > 1 && is_listed(" name id ", words.back())) words.pop_back();
  return words.size() == 1 && is_listed(" dag workflow pipeline project namespace repo repository ", words[0]);
}

bool names_part_of_job(std::string_view heading) {
  const Heading kind = heading_of(heading);
  if (kind == Heading::kJob || kind == Heading::kLabel) return true;
  std::vector<std::string> words = words_of_heading(heading);
  if (words.size() == 2 && is_listed(" full unique display example ", words[0]) && is_listed(" name id ", words[1]))
    return true;
  if (words.size() > 1 && words.back() == "name") words.pop_back();
  return !words.empty() &&
         is_listed(
             " case spec method function class classname suite testsuite module package path "
             "rule command benchmark scenario script title step param params parameter wildcards nodeid ",
             words.back());
}

}  // namespace loadstone
