noinst_LIBRARIES = libparts.a
libparts_a_SOURCES = used.c unused_with_a_long_name.c
bin_PROGRAMS = program
program_SOURCES = main.c
program_LDADD = libparts.a
