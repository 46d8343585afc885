#pragma once

#include <loadstone/instance.h>
#include <loadstone/solve.h>

#include <filesystem>
#include <string>

namespace loadstone {

/// A few lines for a person: makespan, bound, gap, load bars, and what became of the prediction.
std::string to_summary(const Instance& instance, const Result& result);

/// The format "loadstone-result/1". It reads back as a prediction.
std::string to_json(const Instance& instance, const Result& result);

/// The schedule, as job,machine,start,end. It reads back as a prediction.
std::string to_csv(const Instance& instance, const Result& result);

/// One self-contained page, with a Gantt chart and a searchable table.
std::string to_html(const Instance& instance, const Result& result);

/// The times as a wide table, one column a machine.
std::string to_csv(const Instance& instance);

/// Writes .csv, .json or .html, as the path's extension says, or throws OutputError. An old file is replaced whole or
/// not at all, unless only writing in place keeps its owner or its links.
void write_result(const std::filesystem::path& path, const Instance& instance, const Result& result);

/// Throws InputError if write_result() is bound to fail, so that no time is spent solving first.
void check_output_path(const std::filesystem::path& path);

/// The format "loadstone-proof/1", or /2 if it needs the rules. The bound reads back exactly, and prices of 0 are left
/// out.
std::string proof_to_json(const Instance& instance, const Proof& proof);

/// Writes that under any name, as write_result() does.
void write_proof(const std::filesystem::path& path, const Instance& instance, const Proof& proof);

}  // namespace loadstone
