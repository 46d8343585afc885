#pragma once

#include "io/table/rules/rule_facts.h"

namespace loadstone {

/// Whether an option speaks of rules.
bool asks_for_rules(const ReadOptions& options);

/// Throws InputError for options of rules that no table could satisfy.
void check_rule_options(const ReadOptions& options);

/// The instance under the options' rules, given the facts of each of its jobs. Rules that it has already stay, but for
/// those that the options give anew.
Instance add_rules(const Instance& instance, const RuleFacts& facts, std::span<const JobFacts> jobs,
                   const ReadOptions& options, const Source& source);

}  // namespace loadstone
