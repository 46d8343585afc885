loadstone_dependency(GTest https://github.com/google/googletest/archive/refs/tags/v1.17.0.tar.gz
  65fab701d9829d38cb77c14acdc431d2108bfdbf8979e40eb8ae567edf10b27c INSTALL_GTEST=OFF)
loadstone_dependency(rapidcheck https://github.com/emil-e/rapidcheck/archive/a5724ea5b0b00147109b0605c377f1e54c353ba2.tar.gz
  9a754942f99027c66c0aed14a684cd4a36b28ab232d9079473d427d09af57871 RC_ENABLE_TESTS=OFF RC_ENABLE_EXAMPLES=OFF)  # It has no releases.
find_package(benchmark REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp)

file(GLOB test_sources CONFIGURE_DEPENDS *_test.cpp rules/*_test.cpp support/*.cpp)
if(LOADSTONE_SOLVER_TESTS_ONLY)
  list(FILTER test_sources INCLUDE REGEX "/(auto_test|base_test|paper_test|replan_test|oracles|checks_on).cpp$")
endif()
add_executable(loadstone_tests ${test_sources})
target_include_directories(loadstone_tests PRIVATE . ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(loadstone_tests PRIVATE loadstone fmt::fmt hwy::hwy libzip::zip GTest::gmock GTest::gtest_main rapidcheck PkgConfig::Clp)
# The oracles need some optimisation; more than this only slows the build. Under a sanitizer, so does any.
target_compile_options(loadstone_tests PRIVATE $<IF:$<CONFIG:Sanitize>,-O0,-O1>)
set_target_properties(loadstone_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 6)

include(GoogleTest)
gtest_discover_tests(loadstone_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

add_executable(lp_benchmark EXCLUDE_FROM_ALL ${PROJECT_SOURCE_DIR}/bench/lp_benchmark.cpp)
target_include_directories(lp_benchmark PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(lp_benchmark PRIVATE loadstone benchmark::benchmark)

if(NOT LOADSTONE_SOLVER_TESTS_ONLY)
  add_subdirectory(compatibility)
endif()
