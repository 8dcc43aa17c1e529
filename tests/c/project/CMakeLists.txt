# A user's project, which finds the installed package.
cmake_minimum_required(VERSION 3.20)
project(modem C)
find_package(bmst 0.1 REQUIRED)
add_executable(modem main.c)
target_link_libraries(modem bmst::bmst)
