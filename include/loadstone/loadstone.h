#pragma once

// Loadstone schedules jobs on unrelated machines so that the last machine finishes as early as possible, and
// proves how far from the best its answer can be.
//
//     loadstone::Instance instance = loadstone::read_instance("times.csv");
//     loadstone::Options options;
//     options.time_limit_seconds = 2;
//     loadstone::Result result = loadstone::solve(instance, options);  // result.makespan, result.lower_bound
//
// The library prints nothing, installs no signal handler and keeps no global state, so calls may run at once on
// several threads. Bad input throws loadstone::InputError.

#include <loadstone/audit.h>
#include <loadstone/balance.h>
#include <loadstone/check.h>
#include <loadstone/error.h>
#include <loadstone/generate.h>
#include <loadstone/instance.h>
#include <loadstone/paper.h>
#include <loadstone/proof.h>
#include <loadstone/read.h>
#include <loadstone/rules.h>
#include <loadstone/solve.h>
#include <loadstone/split.h>
#include <loadstone/write.h>
