# Gathers the licences of what is compiled in from source, so that a package can carry them.
set(license_folder ${PROJECT_BINARY_DIR}/licenses)
file(REMOVE_RECURSE ${license_folder})
file(MAKE_DIRECTORY ${license_folder})

# loadstone_gather_licenses(NAME PATTERN...)
function(loadstone_gather_licenses name)
  file(GLOB files LIST_DIRECTORIES OFF ${ARGN})
  file(COPY ${files} DESTINATION ${license_folder}/${name})
endfunction()

if(LOADSTONE_EXTRA_LICENSES)
  file(COPY ${LOADSTONE_EXTRA_LICENSES}/ DESTINATION ${license_folder})
endif()
