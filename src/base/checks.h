#pragma once

namespace loadstone {

/// Whether invariants are checked as the solver runs, which makes it slower. Tests turn this on, and so does
/// LOADSTONE_CHECKS=1 in the environment. It is a switch at run time so that the tested build is the shipped one.
bool checks_are_on();
void set_checks(bool on);

/// Throws std::logic_error, naming the rule, unless it holds. If that is costly to know, ask checks_are_on() first.
void ensure(bool holds, const char* rule);

}  // namespace loadstone
