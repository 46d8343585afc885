#pragma once

#include <filesystem>
#include <string_view>

namespace loadstone {

/// Throws InputError if the output is that input under any name. `what` says what the input holds: "times", "pins".
void check_not_overwritten(const std::filesystem::path& input, std::string_view what,
                           const std::filesystem::path& output);

}  // namespace loadstone
