#pragma once

// Giving roles to the columns under a header, and telling the user how to give others.

#include <string>
#include <string_view>
#include <vector>

#include "io/table/layout/head_rows.h"

namespace loadstone {

/// What to type to choose these columns: "--time-column mean --time-column 'max (s)'".
std::string column_options(std::string_view flag, const Columns& layout, const std::vector<std::size_t>& columns);

/// What to type to choose the layout's times.
std::string time_options(const Columns& layout);

/// In quotes, for a message.
std::string list_headings(const Columns& layout, const std::vector<std::size_t>& columns);

/// The column's heading, or nothing.
std::string_view heading_at(const Columns& layout, std::size_t column);

bool names_job(const Columns& layout, std::size_t column);

/// Chooses among the columns that could hold names. It joins several if only together they tell the rows apart.
void choose_job_columns(Columns& layout, const std::vector<std::size_t>& naming, Rows data, const Source& source);

/// Of these columns, the one whose heading best suits a job's time; nothing if none does, or if two do equally.
std::optional<std::size_t> best_time_column(const Columns& layout, const std::vector<std::size_t>& columns);

/// Judges a guess that each of the time columns is a machine. If one is the time and the rest are statistics, counts,
/// memory or words, it keeps that one and warns. If such columns stand beside others, it refuses.
void judge_time_columns(Columns& layout, Rows data, const ReadOptions& options, const Source& source);

/// For a table with a column of units.
void warn_of_mixed_units(const Columns& layout, Rows data, const Source& source);

/// Names each machine after the heading of its times.
void name_time_columns(Columns& layout);

/// What to add to the message about a repeated job or pair.
std::string advice_on_repeats(const Table& table, const Columns& layout);

}  // namespace loadstone
