#include "solve/roster.h"
#include "solve/rules/ruled_run.h"

namespace loadstone {

// NOLINTBEGIN(*-redundant-declaration): declared here, so that an engine needs no header.
extern const RuledEngineKind kRateAscent;
extern const RuledEngineKind kTradeEngine;
extern const RuledEngineKind kAnnealing;
extern const RuledEngineKind kWithoutRules;
extern const RuledEngineKind kSetEngine;
extern const RuledEngineKind kJobTree;
// NOLINTEND(*-redundant-declaration)

std::vector<const RuledEngineKind*> ruled_roster() {
  // Earlier ones get the first round.
  std::vector kinds{&kRateAscent, &kTradeEngine, &kAnnealing, &kWithoutRules, &kSetEngine, &kJobTree};
  std::erase_if(kinds, [](const RuledEngineKind* kind) { return is_left_out(kind->name); });
  return kinds;
}

std::vector<const RuledEngineKind*> rate_roster() { return {&kRateAscent}; }

std::vector<const RuledEngineKind*> portable_roster() { return {&kRateAscent, &kTradeEngine, &kAnnealing, &kJobTree}; }

}  // namespace loadstone
