find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_STATIC NB_SUPPRESS_WARNINGS NB_DOMAIN loadstone src/balancing.cpp src/instances.cpp src/module.cpp src/options.cpp src/reading.cpp src/rules.cpp src/sharding.cpp src/solving.cpp)
target_include_directories(_core PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(nanobind-static PRIVATE -w)
target_link_libraries(_core PRIVATE loadstone fmt::fmt)
target_compile_definitions(_core PRIVATE LOADSTONE_VERSION="${PROJECT_VERSION}")
if(NOT APPLE AND NOT WIN32)
  # Export the entry point alone, so that nothing clashes with other solvers in the same process.
  target_link_options(_core PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/src/exports.map)
endif()

set_target_properties(_core loadstone_cli PROPERTIES INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/lib)
install(TARGETS _core loadstone_cli DESTINATION loadstone COMPONENT python)
install(FILES _loadstone_command.py DESTINATION . COMPONENT python)

# The wheel carries the shared libraries that a bare system lacks, each with its licence.
foreach(library fmt::fmt hwy::hwy libzip::zip pugixml::pugixml pugixml::shared pugixml utf8proc::utf8proc)
  if(NOT TARGET ${library})
    continue()
  endif()
  get_target_property(kind ${library} TYPE)
  get_target_property(imported ${library} IMPORTED)
  if(imported AND kind STREQUAL SHARED_LIBRARY)
    get_target_property(location ${library} LOCATION)
    install(FILES ${location} DESTINATION loadstone/lib RENAME $<TARGET_SONAME_FILE_NAME:${library}> COMPONENT python)
  endif()
endforeach()
foreach(package libfmt-dev libhwy-dev libzip-dev libpugixml-dev libutf8proc-dev libcli11-dev nlohmann-json3-dev libfast-float-dev
                libssl3 libssl3t64 libbz2-1.0)  # auditwheel adds these, which libzip uses.
  install(FILES /usr/share/doc/${package}/copyright DESTINATION loadstone/lib RENAME ${package}.copyright COMPONENT python OPTIONAL)
endforeach()
