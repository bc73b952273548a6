cmake_minimum_required(VERSION 3.18...3.31)
project(cyclepack LANGUAGES CXX)

option(CYCLEPACK_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER sources EXCLUDE REGEX "/cpp/checker/[^/]*$")
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_include_directories(_core PRIVATE cpp)
target_link_libraries(_core PRIVATE Threads::Threads)

# The checker shares no code with the solver, whose headers are not on its path.
nanobind_add_module(_checker NOMINSIZE NB_SUPPRESS_WARNINGS cpp/checker/module.cpp)

if(CYCLEPACK_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=undefined)
  foreach(module _core _checker)
    target_compile_options(${module} PRIVATE ${sanitizers} -O1 -g -D_GLIBCXX_ASSERTIONS)
    target_link_options(${module} PRIVATE ${sanitizers})
  endforeach()
endif()

install(TARGETS _core _checker LIBRARY DESTINATION cyclepack)
