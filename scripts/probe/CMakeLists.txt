# Building this uses cmake, make and both compilers as the build of HiGHS does, in seconds.
cmake_minimum_required(VERSION 3.16)
project(probe C CXX)
set(CMAKE_CXX_STANDARD 11)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
add_executable(probe probe.cpp)
target_link_libraries(probe ${CMAKE_DL_LIBS})
