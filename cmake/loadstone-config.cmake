# The library is static, so whoever links it also links what it uses. Its headers need none of these.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Iconv)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(libzip)
find_dependency(pugixml)
include(${CMAKE_CURRENT_LIST_DIR}/loadstone-targets.cmake)
