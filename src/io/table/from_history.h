#pragma once

#include "io/table/read_table.h"

namespace loadstone {

/// Applies the job list, the speeds, the estimates, the groups and the rules. It adds what it did to the reading's
/// roles.
Instance instance_of_history(TableReading& reading, const ReadOptions& options, const Source& source);

/// Sets the groups and the rules of an instance whose jobs are those of the reading.
Instance with_labels_of(const Instance& instance, TableReading& reading, const ReadOptions& options,
                        const Source& source);

}  // namespace loadstone
