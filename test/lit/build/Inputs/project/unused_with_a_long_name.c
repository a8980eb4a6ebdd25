int unused_function(void) { return 1; }
