#include "io/formats/runs.h"

#include <array>
#include <utility>

#include "io/text/text.h"
#include "io/text/values/quantities.h"

namespace loadstone {

Outcome outcome_of(std::string_view status) {
  // How the words start.
  static constexpr std::array<std::pair<Outcome, std::string_view>, 4> kStems{
      {{Outcome::kUntimed, "cached fromcache uptodate "},
       {Outcome::kSkipped, "skip pend todo disabled ignored notrun notexecuted suppressed queued "},
       {Outcome::kCutShort,
        "cancel abort timeout timedout interrupted killed running inprogress preempted requeued outof nodefail "
        "pruned "},
       {Outcome::kFailed, "fail error broken "}}};
  if (status.empty()) return Outcome::kCompleted;
  // An exit code.
  if (status.find_first_not_of("0123456789", status.starts_with('-') ? 1 : 0) == std::string_view::npos)
    return status.find_first_not_of("-0") == std::string_view::npos ? Outcome::kCompleted : Outcome::kFailed;
  const std::string word = plain_key(status);
  if (word == "exit") return Outcome::kFailed;  // LSF's word.
  for (auto [outcome, stems] : kStems) {
    for (; !stems.empty(); stems.remove_prefix(stems.find(' ') + 1)) {
      if (word.starts_with(stems.substr(0, stems.find(' ')))) return outcome;
    }
  }
  return Outcome::kCompleted;
}

std::string_view status_of_flag(std::string_view heading, std::string_view cell) {
  std::string flag = plain_key(heading);
  const bool is_question = flag.starts_with("is") || flag.starts_with("was");
  if (is_question) flag.erase(0, flag.find('s') + 1);
  const bool is_of_cache = is_listed(" cache cachestatus cached cachehit fromcache cachedlocally ", flag);
  const bool is_of_success = is_listed(" success successful succeeded ok pass passed ", flag);
  // Under "skipped" or "passed", 1 may be a count of tests.
  const bool takes_digits = is_question || is_of_cache || flag == "success";
  const std::string word = lowercase(cell);
  const bool is_set = is_listed(" true yes t y hit ", word) || (takes_digits && word == "1");
  if (!is_set && !is_listed(" false no f n miss ", word) && !(takes_digits && word == "0")) return {};
  if (is_of_cache) return is_set ? "cached" : "ok";
  if (is_of_success) return is_set ? "ok" : "failed";
  if (is_listed(" skip skipped pending disabled ", flag)) return is_set ? "skipped" : "ok";
  if (is_listed(" cancelled canceled aborted timedout killed ", flag)) return is_set ? "cancelled" : "ok";
  if (flag == "failed") return is_set ? "failed" : "ok";
  return {};
}

}  // namespace loadstone
