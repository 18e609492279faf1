/* Loaded before the C library, this makes a local disk behave like a stricter one. $FAULT chooses how:
 *   close     closing a staged file or a checkpoint reports a full quota, as NFS does
 *   sync      syncing a staged file does
 *   folder    syncing a folder fails
 *   truncate  a handle for appending cannot truncate, as on Windows */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_fault(const char *name) {
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

static int has_in_path(int fd, const char *part) {
    char link[64], path[4096] = {0};
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, part);
}

static int fail(int cause) {
    errno = cause;
    return -1;
}

int close(int fd) {
    int fails = is_fault("close") && (has_in_path(fd, "/.nodekin-") || has_in_path(fd, "/.checkpoint-"));
    int outcome = syscall(SYS_close, fd);
    return fails ? fail(EDQUOT) : outcome;
}

int fsync(int fd) {
    struct stat file;
    if (is_fault("sync") && has_in_path(fd, "/.nodekin-")) return fail(EDQUOT);
    if (is_fault("folder") && fstat(fd, &file) == 0 && S_ISDIR(file.st_mode)) return fail(EIO);
    return syscall(SYS_fsync, fd);
}

int ftruncate64(int fd, off64_t length) {
    if (is_fault("truncate") && fcntl(fd, F_GETFL) & O_APPEND) return fail(EACCES);
    return syscall(SYS_ftruncate, fd, length);
}
