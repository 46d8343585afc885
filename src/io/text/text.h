#pragma once

#include <string>
#include <string_view>

#include "model/name_index.h"

namespace loadstone {

/// Without the spaces round it, no-break and zero-width ones included.
std::string_view trim(std::string_view text);

/// ASCII letters in lower case.
std::string lowercase(std::string_view text);

/// Safe for a terminal: control characters other than line feeds and tabs become escapes such as \u001b, and bytes
/// that are not UTF-8 ones such as \x9b. JSON means the same afterwards.
std::string escape_controls(std::string_view text);

/// As escape_controls(), but on one line and cut to `width` characters.
std::string printable(std::string_view text, std::size_t width);

/// For a message: printable, and in quotes.
std::string quote(std::string_view text);

/// "; did you mean 'x'?" if one of the names is a near miss, else nothing.
std::string suggestion(std::string_view wrong, const NameIndex& names);

/// "1 job", "2 jobs".
std::string counted(std::size_t count, std::string_view noun);

/// Spreadsheets run a cell that starts like a formula. An apostrophe in front keeps it text.
bool needs_formula_guard(std::string_view cell);
std::string_view without_formula_guard(std::string_view cell);

}  // namespace loadstone
