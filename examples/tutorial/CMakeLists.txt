cmake_minimum_required(VERSION 3.21)
project(notes C)
add_executable(notes main.c store.c)
