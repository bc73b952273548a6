cmake_minimum_required(VERSION 3.26...3.31)
# std::to_chars takes doubles from this version of macOS on.
set(CMAKE_OSX_DEPLOYMENT_TARGET 13.3 CACHE STRING "The oldest macOS to run on")
project(cyclepack LANGUAGES CXX)

option(CYCLEPACK_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(CYCLEPACK_STRICT "Take every warning of GCC or clang as an error" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

find_package(Python 3.11 REQUIRED
  COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# A fused multiply-add rounds once, not twice. Without any, every processor computes the same
# numbers, and the exact predicates' error bounds hold as written. MSVC fuses none from 2022 on.
if(MSVC)
  add_compile_options(/fp:precise /utf-8 /bigobj)
else()
  add_compile_options(-ffp-contract=off)
endif()
add_compile_definitions($<$<PLATFORM_ID:Windows>:NOMINMAX>)

file(GLOB_RECURSE algorithms CONFIGURE_DEPENDS cpp/*.cpp)
file(GLOB_RECURSE bindings CONFIGURE_DEPENDS cpp/bindings/*.cpp)
file(GLOB_RECURSE checker CONFIGURE_DEPENDS cpp/checker/*.cpp)
list(REMOVE_ITEM algorithms ${bindings} ${checker})

# The algorithms know nothing of Python, so wheels for two of its versions can share them.
add_library(algorithms OBJECT ${algorithms})
set_target_properties(algorithms PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_include_directories(algorithms PUBLIC cpp)
target_link_libraries(algorithms PUBLIC Threads::Threads)
if(NOT MSVC)
  target_compile_options(algorithms PRIVATE $<$<CONFIG:Release>:-fno-stack-protector>)
endif()

# Nanobind 3.1 takes this header for granted, and with the stable ABI, libc++ does not bring it.
if(SKBUILD_SABI_COMPONENT AND NOT MSVC)
  add_compile_options("SHELL:-include cstdio")
endif()

nanobind_add_module(_core STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${bindings})
target_link_libraries(_core PRIVATE algorithms)

# The checker shares no code with the solver, whose headers are not on its path.
nanobind_add_module(_checker STABLE_ABI NOMINSIZE NB_SUPPRESS_WARNINGS ${checker})

if(CYCLEPACK_STRICT)
  # Reading these takes most of the time of a build without optimisation.
  target_precompile_headers(algorithms PRIVATE <algorithm> <span> <vector>)
  target_precompile_headers(_core PRIVATE <algorithm> <span> <vector> <nanobind/nanobind.h>)
endif()

foreach(target algorithms _core _checker)
  if(CYCLEPACK_STRICT)
    target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Werror)
  endif()
  if(CYCLEPACK_SANITIZE)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
    target_compile_options(${target} PRIVATE ${sanitizers} -O1 -g -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PRIVATE ${sanitizers})
  endif()
endforeach()

install(TARGETS _core _checker LIBRARY DESTINATION cyclepack)
