/* For LD_PRELOAD: flock fails with the errno in NO_FLOCK, and fcntl's locks with that in NO_FCNTL. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>

static int fails(const char *variable) {
    const char *number = getenv(variable);
    if (number) errno = atoi(number);
    return number != NULL;
}

int flock(int file, int operation) {
    int (*real)(int, int) = dlsym(RTLD_NEXT, "flock");
    return fails("NO_FLOCK") ? -1 : real(file, operation);
}

#define WITHOUT_LOCKS(name)                                                          \
    int name(int file, int command, ...) {                                           \
        int (*real)(int, int, ...) = dlsym(RTLD_NEXT, #name);                        \
        va_list rest;                                                                \
        va_start(rest, command);                                                     \
        void *argument = va_arg(rest, void *);                                       \
        va_end(rest);                                                                \
        int locks = command == F_GETLK || command == F_SETLK || command == F_SETLKW; \
        return locks && fails("NO_FCNTL") ? -1 : real(file, command, argument);      \
    }

WITHOUT_LOCKS(fcntl)
WITHOUT_LOCKS(fcntl64)
