#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace loadstone {

/// Throws InputError if the output is that input under any name. `what` says what the input holds: "times", "pins".
void check_not_overwritten(const std::filesystem::path& input, std::string_view what,
                           const std::filesystem::path& output);

/// Throws InputError if write_proof() is bound to fail, or if one of the other outputs is the same file.
void check_proof_path(const std::filesystem::path& path, const std::vector<std::filesystem::path>& outputs);

}  // namespace loadstone
