AC_INIT([program], [1])
AM_INIT_AUTOMAKE([foreign])
AC_PROG_CC
AC_PROG_RANLIB
AC_CHECK_FUNC([memcpy], [], [AC_MSG_ERROR([a function was not found])])
AC_CHECK_FUNC([no_such_function], [AC_MSG_ERROR([a function was made up])])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
