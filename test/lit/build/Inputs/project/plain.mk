program: main.o libparts.a
	$(CC) $(LDFLAGS) $^ -o $@
libparts.a: used.o unused_with_a_long_name.o
	$(AR) rc $@ $^
