# Most releases of utf8proc install no CMake file of their own.
find_path(utf8proc_INCLUDE_DIR utf8proc.h)
find_library(utf8proc_LIBRARY utf8proc)
include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(utf8proc REQUIRED_VARS utf8proc_LIBRARY utf8proc_INCLUDE_DIR)

if(utf8proc_FOUND AND NOT TARGET utf8proc::utf8proc)
  file(REAL_PATH ${utf8proc_LIBRARY} utf8proc_file)
  # The wheel carries a shared library under the name that the loader asks for.
  if(utf8proc_file MATCHES "(libutf8proc\\.so\\.[0-9]+)[^/]*$")
    add_library(utf8proc::utf8proc SHARED IMPORTED)
    set_target_properties(utf8proc::utf8proc PROPERTIES IMPORTED_SONAME ${CMAKE_MATCH_1})
  else()
    add_library(utf8proc::utf8proc UNKNOWN IMPORTED)
  endif()
  set_target_properties(utf8proc::utf8proc PROPERTIES
    IMPORTED_LOCATION ${utf8proc_file} INTERFACE_INCLUDE_DIRECTORIES ${utf8proc_INCLUDE_DIR})
endif()
