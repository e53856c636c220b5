#include "explorer/breadth/checkpoint_lock.h"
#include "model/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Returns a descriptor, or -1 with errno set. */
static int take(const char *path)
{
    for (;;) {
        const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, DEFFILEMODE);
        if (descriptor < 0)
            return -1;
        if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
            close(descriptor);
            errno = EWOULDBLOCK;
            return -1;
        }
        /* The last holder may have removed the file between the two calls. */
        struct stat held, named;
        if (fstat(descriptor, &held) != 0 ||
            (stat(path, &named) == 0 && held.st_dev == named.st_dev && held.st_ino == named.st_ino))
            return descriptor;
        close(descriptor);
    }
}

bool qs_lock_checkpoint(qs_checkpoint_lock *lock, const char *checkpoint, qs_error *error)
{
    char *real = qs_full_path(checkpoint), *path = NULL;
    const bool is_named = real && asprintf(&path, "%s.lock", real) >= 0;
    free(real);
    if (!is_named)
        return QS_FAIL_MEMORY(error);
    const int descriptor = take(path), cause = errno;
    if (descriptor >= 0) {
        *lock = (qs_checkpoint_lock){path, descriptor};
        return true;
    }
    free(path);
    if (cause == EWOULDBLOCK)
        return QS_FAIL(error, QS_BAD_INPUT, "another check is using the checkpoint %s", checkpoint);
    /* A full disk may get room again, and a checkpoint in a read-only folder can still be resumed. */
    return cause == ENOSPC || cause == EDQUOT || access(checkpoint, F_OK) == 0 ||
           QS_FAIL(error, QS_IO_FAILED, "cannot write the checkpoint %s: %s", checkpoint, strerror(cause));
}

void qs_unlock_checkpoint(qs_checkpoint_lock *lock)
{
    struct stat status;
    if (!lock->path)
        return;
    /* A file with content is not one that a search made. */
    if (fstat(lock->descriptor, &status) == 0 && status.st_size == 0)
        unlink(lock->path);
    close(lock->descriptor);
    free(lock->path);
    *lock = (qs_checkpoint_lock){0};
}
