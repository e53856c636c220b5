/* Naming files, and replacing them safely. The caller frees each string, which is NULL if memory ran out. */
#ifndef QS_MODEL_FILES_H
#define QS_MODEL_FILES_H

#include <stdbool.h>

/* As realpath, but the file need not exist, and a link to a missing file is followed too. If its folder is
 * missing, the path stays as it is. */
char *qs_full_path(const char *path);
/* What the path means in a file that lies where `file` does. */
char *qs_path_beside(const char *file, const char *path);
/* The reverse, for two full paths. It stays full if they have only the root in common. */
char *qs_path_from(const char *file, const char *target);

/* Gives `draft`, whose content is on the disk already, the name `path` and the permissions of any file that
 * had it. The new name is then on the disk too. After a failure, errno says why. */
bool qs_replace_file(const char *draft, const char *path);

#endif
