#pragma once

// All that the command and the Python bindings may use beyond the public headers. It is not installed, and may change.

// IWYU pragma: begin_exports
#include "api/estimating_time.h"            // end_of_estimating
#include "base/mentions.h"                  // set_speller
#include "base/system.h"                    // available_cores, start_command
#include "io/formats/format.h"              // format_names
#include "io/formats/tables/array.h"        // array_table
#include "io/formats/tables/frame.h"        // frame_table
#include "io/table/fleet_options.h"         // open_fleet
#include "io/table/input_paths.h"           // split_machine_name, read_history_if_any
#include "io/table/layout/guess_columns.h"  // is_plain_frame
#include "io/table/records/recall.h"        // recall_tests
#include "io/table/rules/add_rules.h"       // add_rules
#include "io/table/rules/setup_times.h"     // setup_times_file
#include "io/table/to_instance.h"           // to_instance
#include "io/text/headings.h"               // heading_of
#include "io/text/name_lookup.h"            // MachineLookup
#include "io/text/text.h"                   // counted, trim
#include "io/text/values/from_chars.h"      // number_from_chars
#include "io/text/values/time_cell.h"       // is_time_like
#include "io/write/files.h"                 // check_not_overwritten, check_proof_path
#include "io/write/notes.h"                 // fault_notice, estimate_caveat
#include "io/write/summary.h"               // size_line, engine_table
#include "io/write/writing.h"               // timetable, solved_instance
#include "model/instance_data.h"            // data_of, for pickling
#include "options/table.h"                  // option_table
#include "solve/features.h"                 // pair_features
#include "split/split_assignment.h"         // split_assignment
// IWYU pragma: end_exports
