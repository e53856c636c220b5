#include "model/files.h"
#include "model/text.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

/* With its last slash. */
static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

char *qs_path_beside(const char *file, const char *path)
{
    char *joined;
    return asprintf(&joined, "%.*s%s", *path == '/' ? 0 : folder_length(file), file, path) < 0 ? NULL
                                                                                               : joined;
}

static char *in_real_folder(const char *path)
{
    char real[PATH_MAX], *folder = qs_path_beside(path, "."), *full = NULL;
    if (folder && !realpath(folder, real))
        full = strdup(path);
    else if (folder && asprintf(&full, "%s/%s", real[1] ? real : "", path + folder_length(path)) < 0)
        full = NULL;
    free(folder);
    return full;
}

char *qs_full_path(const char *path)
{
    char *full = realpath(path, NULL), target[PATH_MAX];
    if (full)
        return full;
    full = in_real_folder(path);
    ssize_t length;
    for (int links = 0; full && links < MOST_LINKS && (length = readlink(full, target, PATH_MAX - 1)) > 0;
         links++) {
        target[length] = '\0';
        char *next = qs_path_beside(full, target);
        free(full);
        full = next ? in_real_folder(next) : NULL;
        free(next);
    }
    return full;
}

char *qs_path_from(const char *file, const char *target)
{
    size_t shared = 0;
    for (size_t at = 0; file[at] && file[at] == target[at]; at++)
        shared = file[at] == '/' ? at + 1 : shared;
    if (shared <= 1 && folder_length(file) != 1)
        return strdup(target);
    qs_text path = {0};
    for (const char *at = file + shared; *at; at++)
        qs_text_put(&path, *at == '/' ? "../" : "");
    qs_text_put(&path, target + shared);
    char *result = path.failed ? NULL : strdup(qs_text_string(&path));
    qs_text_free(&path);
    return result;
}

bool qs_replace_file(const char *draft, const char *path)
{
    struct stat old;
    if (stat(path, &old) == 0) {
        /* Only root may give a file away, but its owner may still keep the group. */
        if (chown(draft, old.st_uid, old.st_gid) != 0)
            (void)!chown(draft, (uid_t)-1, old.st_gid);
        chmod(draft, old.st_mode & ACCESSPERMS);
    }
    if (rename(draft, path) != 0)
        return false;
    char *name = qs_path_beside(path, ".");
    const int folder = name ? open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    /* Some file systems cannot sync a folder, and the file is in place all the same. */
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(name);
    return true;
}
