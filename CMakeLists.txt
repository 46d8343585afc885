cmake_minimum_required(VERSION 3.25)
project(loadstone VERSION 1.2.0 DESCRIPTION "Scheduling on unrelated machines, with proven bounds" LANGUAGES C CXX)

option(LOADSTONE_TESTS "Build the tests and the LP benchmark" OFF)
option(LOADSTONE_SOLVER_TESTS_ONLY "Leave out reading and writing, for a quick build of the tests of threads" OFF)
option(LOADSTONE_PYTHON "Build the Python extension" OFF)
option(LOADSTONE_FUZZ "Build the libFuzzer targets (Clang only)" OFF)
option(LOADSTONE_BASELINE_KERNELS "Compile the vector kernels for the baseline processor only" OFF)
option(LOADSTONE_FETCH_DEPENDENCIES "Build every library from source, even one that is installed" OFF)
option(LOADSTONE_WARNINGS_AS_ERRORS "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release)
endif()
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")  # As fast here, and far quicker to build.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

include(GNUInstallDirs)
include(cmake/licenses.cmake)
include(cmake/dependencies.cmake)
include(cmake/report_page.cmake)

# After the dependencies, so that fetched ones keep their own flags. Without contraction, every processor rounds alike.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  add_compile_options(-Wno-deprecated-declarations)  # Raised inside libstdc++ 12's stable_sort.
endif()
set(CMAKE_COMPILE_WARNING_AS_ERROR ${LOADSTONE_WARNINGS_AS_ERRORS})

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
if(LOADSTONE_SOLVER_TESTS_ONLY)
  list(FILTER library_sources EXCLUDE REGEX "/src/(io/(formats|table|plans|write)|history|split|check)/")
endif()
add_library(loadstone STATIC ${library_sources})
add_library(loadstone::loadstone ALIAS loadstone)
target_compile_features(loadstone PUBLIC cxx_std_20)
target_include_directories(loadstone
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(loadstone PRIVATE
  fmt::fmt hwy::hwy libzip::zip pugixml::pugixml utf8proc::utf8proc $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>
  $<BUILD_INTERFACE:FastFloat::fast_float> $<TARGET_NAME_IF_EXISTS:Iconv::Iconv> Threads::Threads)
target_precompile_headers(loadstone PRIVATE <fmt/format.h> <algorithm> <chrono> <filesystem> <functional> <memory> <span> <stop_token> <vector>)
# Highway includes a kernel's file once for each processor, and windows.h is full of macros, so these stand alone.
foreach(source ${library_sources})
  file(STRINGS ${source} stands_alone REGEX "include <(hwy/foreach_target|windows).h>")
  if(stands_alone)
    set_source_files_properties(${source} PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endforeach()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  target_compile_options(loadstone PRIVATE -Wno-restrict)  # GCC 12 misfires on std::string concatenation.
endif()
include(cmake/standard_library.cmake)
if(LOADSTONE_BASELINE_KERNELS)
  target_compile_definitions(loadstone PRIVATE HWY_COMPILE_ONLY_STATIC)
endif()

file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(loadstone_cli ${command_sources})
set_target_properties(loadstone_cli PROPERTIES OUTPUT_NAME loadstone)
target_include_directories(loadstone_cli PRIVATE src)  # For internal.h alone.
target_compile_definitions(loadstone_cli PRIVATE LOADSTONE_VERSION="${PROJECT_VERSION}")
target_link_libraries(loadstone_cli PRIVATE loadstone CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)

target_compile_options(loadstone_cli PRIVATE $<$<CONFIG:Sanitize>:-O0>)  # CLI11 is slow to optimise.

if(PROJECT_IS_TOP_LEVEL AND EXISTS ${PROJECT_SOURCE_DIR}/tests/portability)  # For scripts/check-portability.
  add_executable(balance_answers EXCLUDE_FROM_ALL tests/portability/balance_answers.cpp)
  target_include_directories(balance_answers PRIVATE src)
  target_link_libraries(balance_answers PRIVATE loadstone)
endif()

if(LOADSTONE_STATIC_ICONV)
  include(cmake/static_command.cmake)
endif()
if(LOADSTONE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(LOADSTONE_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(LOADSTONE_PYTHON)
  add_subdirectory(python)
else()
  include(cmake/install.cmake)
endif()
