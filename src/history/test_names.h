#pragma once

// The parts of a test's name, however its runner spells it: "tests/test_db.py::TestPool::test_size[8]",
// "tests.test_db.TestPool::test_size[8]" and "com.shop.CartTest#empty".

#include <string>
#include <string_view>

namespace loadstone {

/// Whether the name starts with the path of a source file.
bool starts_with_file(std::string_view name);
/// Whether it names a test within a file or a class.
bool has_container(std::string_view name);

/// Whether it is the path of a file of tests, and not a dotted name that ends alike.
bool is_test_file(std::string_view name);
/// Whether it names a test by its place in a file: "a_spec.rb[1:2]" or "a.spec.ts:12".
bool is_place_in_file(std::string_view name);

/// pytest-xdist reports "test_a[1]" of the group "db" as "test_a[1]@db".
std::string_view without_xdist_suffix(std::string_view name);
/// A test as a report names it: "a.spec.ts::b[webkit]" for "[webkit] › a.spec.ts:3:5 › b". Most names stay as they are.
std::string reported_name(std::string_view name);

/// What stands before the first separator, and before the last. A name without one is its own file and class.
std::string_view file_in_name(std::string_view name);
std::string_view class_in_name(std::string_view name);

/// The name with dots between its parts and no file extension, so that two spellings of one test are equal.
std::string dotted_name(std::string_view name);

/// A dotted name without its parameters if it has any, and else without its last part. Empty after the first part.
std::string_view dotted_parent(std::string_view dotted);
/// A dotted name without its first part. Empty after the last.
std::string_view dotted_tail(std::string_view dotted);

}  // namespace loadstone
