# The command's objects, linked once more into a file that needs nothing else. For scripts/make-dist.
add_executable(loadstone_static EXCLUDE_FROM_ALL $<TARGET_OBJECTS:loadstone_cli>)
set_target_properties(loadstone_static PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(loadstone_static PRIVATE loadstone ${LOADSTONE_STATIC_ICONV})

# The system's glibc has the allocator and the mathematics of a normal build, which the toolchain's old one lacks.
target_link_options(loadstone_static PRIVATE -static -s --sysroot=/ -B${LOADSTONE_STATIC_GLIBC} -L${LOADSTONE_STATIC_GLIBC})

# glibc loads its converters at run time, so libiconv stands in.
foreach(function iconv iconv_open iconv_close)
  target_link_options(loadstone_static PRIVATE LINKER:--defsym=${function}=lib${function})
endforeach()

# A libstdc++ for an old glibc refers to these weakly, and a static link would leave them null.
foreach(function
    cancel create detach equal getspecific join key_create key_delete once self setspecific
    cond_broadcast cond_destroy cond_init cond_signal cond_timedwait cond_wait
    mutex_destroy mutex_init mutex_lock mutex_timedlock mutex_trylock mutex_unlock
    mutexattr_destroy mutexattr_init mutexattr_settype rwlock_rdlock rwlock_unlock rwlock_wrlock)
  target_link_options(loadstone_static PRIVATE LINKER:--require-defined=pthread_${function})
endforeach()
target_link_options(loadstone_static PRIVATE LINKER:--require-defined=__pthread_key_create,--require-defined=sched_yield)
