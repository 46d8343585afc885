#pragma once

#include "engine/portfolio.h"
#include "search/chain/repair.h"
#include "solve/run.h"

namespace loadstone {

/// Options::max_moves, less the moves that pins and groups force. Throws InputError if those are too many.
std::size_t moves_left(const Instance& instance, const Options& options);

/// `auto` under a cap on moves.
Ending run_capped(const Run& run);

/// The LP's weights, for a run with a cap on moves.
std::vector<double> weights_by_type(const Run& run);

/// The engines that lower the makespan within a cap on moves from `predicted`, and prove when it can go no lower.
void add_capped_engines(Portfolio& portfolio, const Repair& repair, const Assignment& predicted, std::size_t cap,
                        int threads, std::uint64_t seed);

}  // namespace loadstone
