#pragma once

// What a name selects when a test runner is given it. These rules are strict, as tests are lost if they are wrong.

#include <string_view>
#include <vector>

namespace loadstone {

/// Without "./" in front or "/" behind, which select the same tests.
std::string_view bare_id(std::string_view id);

/// Whether it ends as a file's name does: in a dot, a letter, and perhaps more letters and digits.
bool has_extension(std::string_view path);

/// The starts of an id that select it too, shortest first: "a.py", "a.py::B" and "a.py::B::c" for "a.py::B::c[1]".
/// Folders are not among them.
std::vector<std::string_view> enclosing_ids(std::string_view id);

/// The folders on the path that an id starts with, shortest first.
std::vector<std::string_view> enclosing_folders(std::string_view id);

/// The id without its parameters, which may hold any mark.
std::string_view id_stem(std::string_view id);

/// Whether a job's name is short enough. A test's parameters may be far longer than any other name.
bool fits_job_name_limit(std::string_view name);

}  // namespace loadstone
