#include "io/formats/runs.h"

#include <algorithm>
#include <array>
#include <utility>

#include "io/text/text.h"

namespace loadstone {

Outcome outcome_of(std::string_view status) {
  using Stem = std::pair<std::string_view, Outcome>;
  static constexpr std::array kStems{Stem{"cached", Outcome::kUntimed},       Stem{"fromcache", Outcome::kUntimed},
                                     Stem{"uptodate", Outcome::kUntimed},     Stem{"skip", Outcome::kSkipped},
                                     Stem{"pending", Outcome::kSkipped},      Stem{"todo", Outcome::kSkipped},
                                     Stem{"disabled", Outcome::kSkipped},     Stem{"ignored", Outcome::kSkipped},
                                     Stem{"notrun", Outcome::kSkipped},       Stem{"notexecuted", Outcome::kSkipped},
                                     Stem{"suppressed", Outcome::kSkipped},   Stem{"queued", Outcome::kSkipped},
                                     Stem{"cancel", Outcome::kCutShort},      Stem{"abort", Outcome::kCutShort},
                                     Stem{"timeout", Outcome::kCutShort},     Stem{"timedout", Outcome::kCutShort},
                                     Stem{"interrupted", Outcome::kCutShort}, Stem{"killed", Outcome::kCutShort},
                                     Stem{"running", Outcome::kCutShort},     Stem{"inprogress", Outcome::kCutShort},
                                     Stem{"preempted", Outcome::kCutShort},   Stem{"requeued", Outcome::kCutShort},
                                     Stem{"outof", Outcome::kCutShort},       Stem{"nodefail", Outcome::kCutShort},
                                     Stem{"fail", Outcome::kFailed},          Stem{"error", Outcome::kFailed},
                                     Stem{"broken", Outcome::kFailed}};
  if (status.empty()) return Outcome::kCompleted;
  // An exit code.
  if (status.find_first_not_of("0123456789", status.starts_with('-') ? 1 : 0) == std::string_view::npos)
    return status.find_first_not_of("-0") == std::string_view::npos ? Outcome::kCompleted : Outcome::kFailed;
  std::string word = lowercase(status);
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == '_' || letter == '-'; });
  const auto* found = std::ranges::find_if(kStems, [&](const Stem& stem) { return word.starts_with(stem.first); });
  return found == kStems.end() ? Outcome::kCompleted : found->second;
}

}  // namespace loadstone
