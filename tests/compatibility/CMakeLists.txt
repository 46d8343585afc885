# What release 1.0 promised, used as a customer would use it. pytest runs test_release_1_0.py.
add_executable(release_1_0 release_1_0.cpp)
target_link_libraries(release_1_0 PRIVATE loadstone::loadstone)
target_compile_options(release_1_0 PRIVATE -O0)
# The sanitizer builds make loadstone_tests alone, and then run every test.
add_dependencies(loadstone_tests release_1_0 loadstone_cli)

set(fixtures ${PROJECT_SOURCE_DIR}/tests/fixtures)
add_test(NAME Release_1_0.Library COMMAND release_1_0 ${fixtures} ${CMAKE_CURRENT_BINARY_DIR}/scratch)
add_test(NAME Release_1_0.Command COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/release_1_0.sh $<TARGET_FILE:loadstone_cli> ${fixtures})
set_tests_properties(Release_1_0.Library Release_1_0.Command PROPERTIES TIMEOUT 600)
