/* The limits that a container or a batch system sets through Linux's control groups, of either version. A
 * limit on any ancestor of the process's group applies too. */
#ifndef QS_MODEL_CGROUP_H
#define QS_MODEL_CGROUP_H

#include <stddef.h>

/* `root` is "", or for a test a folder that has its own proc/self/cgroup and sys/fs/cgroup. Both return
 * SIZE_MAX if there is no limit. */
size_t qs_cgroup_free_memory(const char *root);
/* The CPU quota, rounded up to whole cores. */
size_t qs_cgroup_cores(const char *root);

/* The number after `label` on the file's first line that has one there, or SIZE_MAX. */
size_t qs_number_in_file(const char *path, const char *label);

#endif
