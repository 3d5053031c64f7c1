# A project of its own, for use with an installed ipl.
cmake_minimum_required(VERSION 3.21)
project(quote LANGUAGES C)
find_package(ipl 0.1 REQUIRED)

ipl_add_executable(primes ../primes.ipl)

ipl_add_library(pricing pricing.ipl)
add_executable(quote quote.c)
target_link_libraries(quote PRIVATE pricing)
