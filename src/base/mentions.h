#pragma once

// A message marks each option that it speaks of, as in "give ⟦--time-column 'max (s)'⟧". The command's user reads the
// flag, and Python's the keyword. InputError and Source::warn() spell the marks out.

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace loadstone {

struct Mention {
  std::string_view option;  // Without the dashes.
  std::string_view value;   // As typed in a shell, or empty.
};

/// Words the options that stand side by side in a message.
using Speller = std::string (*)(std::span<const Mention>);

/// For the whole program, which has one kind of user. Null, as at the start, gives flags.
void set_speller(Speller speller);

/// Adds the options that were marked to `options`.
std::string spelt(std::string_view message, std::vector<std::string>* options = nullptr);

}  // namespace loadstone
