cmake_minimum_required(VERSION 3.20)
project(mssm_mp LANGUAGES CXX)

option(MSSM_MODULE "Build the Python module" ON)
option(MSSM_SELF_TEST "Build the engine's own test programs" OFF)
option(MSSM_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
find_package(Threads REQUIRED)

add_library(conventions INTERFACE)
target_include_directories(conventions INTERFACE pricing/src)
if(MSVC)
    target_compile_options(conventions INTERFACE /utf-8)
else()
    target_compile_options(conventions INTERFACE
        -Wall -Wextra -Wshadow -fno-math-errno -fno-trapping-math -fopenmp-simd
        $<$<BOOL:${MSSM_WERROR}>:-Werror>)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS pricing/src/*.cpp)
# A file whose name ends in kernels.cpp is compiled once for each instruction set.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS pricing/src/*kernels.cpp)
list(REMOVE_ITEM sources ${kernel_sources})
add_library(engine STATIC ${sources})
target_link_libraries(engine PUBLIC conventions Threads::Threads)

# Each folder compiles as one unit, which takes a fraction of the time.
set_target_properties(engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

# Only these objects use more than the baseline instruction set. The engine picks one at run time.
function(add_kernels name lanes)
    add_library(${name}_kernels OBJECT ${kernel_sources})
    target_link_libraries(${name}_kernels PRIVATE conventions)
    target_compile_definitions(${name}_kernels PRIVATE
        MSSM_LANES=${lanes} MSSM_TABLE=${name}_kernels MSSM_NAME="${name}")
    target_compile_options(${name}_kernels PRIVATE ${ARGN})
    target_sources(engine PRIVATE $<TARGET_OBJECTS:${name}_kernels>)
endfunction()

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "cstddef" MSSM_X86)
check_cxx_symbol_exists(__aarch64__ "cstddef" MSSM_ARM)
add_kernels(scalar 1)
if(MSSM_X86 AND NOT MSVC)
    add_kernels(avx2 8 -mavx2 -mfma -ffp-contract=fast)
    add_kernels(avx512 16 -mavx512f -mavx512dq -mavx512vl -mfma -ffp-contract=fast -mprefer-vector-width=512)
    target_compile_definitions(engine PRIVATE MSSM_X86_KERNELS)
elseif(MSSM_ARM AND NOT MSVC)
    add_kernels(neon 4 -ffp-contract=fast)
    target_compile_definitions(engine PRIVATE MSSM_NEON_KERNELS)
endif()

if(MSSM_MODULE)
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    find_package(nanobind CONFIG REQUIRED)
    file(GLOB bindings CONFIGURE_DEPENDS pricing/bindings/*.cpp)
    nanobind_add_module(_native NB_SUPPRESS_WARNINGS ${bindings})
    target_link_libraries(_native PRIVATE engine)
    install(TARGETS _native LIBRARY DESTINATION mssm_mp/engine)
endif()

if(MSSM_SELF_TEST)
    file(GLOB tests CONFIGURE_DEPENDS pricing/tests/*_test.cpp)
    foreach(test IN LISTS tests)
        cmake_path(GET test STEM name)
        add_executable(${name} ${test})
        target_link_libraries(${name} PRIVATE engine)
    endforeach()
endif()
