# An installed package is used if there is one; otherwise a pinned release is fetched and built.
include(FetchContent)
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR})

macro(loadstone_dependency package url sha256)
  if(NOT LOADSTONE_FETCH_DEPENDENCIES)
    find_package(${package} QUIET)
  endif()
  if(NOT ${package}_FOUND)
    message(STATUS "Building ${package} from source")
    FetchContent_Declare(${package} URL ${url} URL_HASH SHA256=${sha256} SYSTEM)
    foreach(setting ${ARGN})
      string(REPLACE "=" ";" name_and_value ${setting})
      set(${name_and_value} CACHE INTERNAL "")
    endforeach()
    # Joining sources into one unit suits this project's alone.
    set(own_unity_build ${CMAKE_UNITY_BUILD})
    set(CMAKE_UNITY_BUILD OFF)
    FetchContent_MakeAvailable(${package})
    set(CMAKE_UNITY_BUILD ${own_unity_build})
    FetchContent_GetProperties(${package} SOURCE_DIR fetched_folder)
    loadstone_gather_licenses(${package} ${fetched_folder}/LICENSE*)
  endif()
endmacro()

find_package(Threads REQUIRED)
if(NOT WIN32)
  find_package(Iconv REQUIRED)
endif()
loadstone_dependency(fmt https://github.com/fmtlib/fmt/archive/12.2.0.tar.gz
  8b852bb5aa6e7d8564f9e81394055395dd1d1936d38dfd3a17792a02bebd7af0
  FMT_INSTALL=ON)
loadstone_dependency(CLI11 https://github.com/CLIUtils/CLI11/archive/v2.7.2.tar.gz
  46eef3101da70852ec7af026e09d485ccee81813331c8c6052d39344443b83da
  CLI11_BUILD_TESTS=OFF CLI11_BUILD_EXAMPLES=OFF CLI11_BUILD_DOCS=OFF)
loadstone_dependency(nlohmann_json https://github.com/nlohmann/json/archive/v3.12.0.tar.gz
  4b92eb0c06d10683f7447ce9406cb97cd4b453be18d7279320f7b2f025c10187)
loadstone_dependency(FastFloat https://github.com/fastfloat/fast_float/archive/v8.1.0.tar.gz
  4bfabb5979716995090ce68dce83f88f99629bc17ae280eae79311c5340143e1)
loadstone_dependency(hwy https://github.com/google/highway/archive/refs/tags/1.4.0.tar.gz
  e72241ac9524bb653ae52ced768b508045d4438726a303f10181a38f764a453c
  HWY_ENABLE_TESTS=OFF HWY_ENABLE_EXAMPLES=OFF HWY_ENABLE_CONTRIB=OFF)
loadstone_dependency(pugixml https://github.com/zeux/pugixml/archive/v1.15.tar.gz
  b39647064d9e28297a34278bfb897092bf33b7c487906ddfc094c9e8868bddcb)
loadstone_dependency(libzip https://libzip.org/download/libzip-1.12.1.tar.gz
  3b66fe92cbc768d8d4d16e1427bfb7399e15d9c2795c2fc482e7b30a6332a422
  BUILD_SHARED_LIBS=OFF BUILD_TOOLS=OFF BUILD_REGRESS=OFF BUILD_OSSFUZZ=OFF BUILD_EXAMPLES=OFF BUILD_DOC=OFF
  # A workbook needs deflate alone.
  ENABLE_BZIP2=OFF ENABLE_LZMA=OFF ENABLE_ZSTD=OFF ENABLE_OPENSSL=OFF ENABLE_GNUTLS=OFF ENABLE_MBEDTLS=OFF
  ENABLE_COMMONCRYPTO=OFF ENABLE_WINDOWS_CRYPTO=OFF)
loadstone_dependency(utf8proc https://github.com/JuliaStrings/utf8proc/archive/v2.11.3.tar.gz
  abfed50b6d4da51345713661370290f4f4747263ee73dc90356299dfc7990c78)
if(NOT TARGET utf8proc::utf8proc)
  # Imported, and not an alias, since the fetched target is in no export set.
  add_library(utf8proc::utf8proc INTERFACE IMPORTED)
  target_link_libraries(utf8proc::utf8proc INTERFACE utf8proc)
endif()
if(NOT TARGET hwy::hwy)
  add_library(hwy::hwy ALIAS hwy)
endif()
