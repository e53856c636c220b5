/* Where packed keys are kept: in memory, or with --spill in a file once their share of memory is used up. The
 * file has no name, so it goes when the process ends, however that happens. */
#ifndef QS_EXPLORER_BREADTH_STORAGE_H
#define QS_EXPLORER_BREADTH_STORAGE_H

#include "explorer/support/budget.h"
#include "explorer/support/buffer.h"

#include <pthread.h>
#include <stdint.h>

/* A place in the file is a whole number of sectors. */
enum { QS_LARGEST_BLOB = 36 << 10, QS_SECTOR = 256 };

typedef struct qs_blob {
    unsigned char *memory; /* NULL if it is in the file */
    uint64_t offset;
    uint32_t bytes; /* 0 if there is no blob */
} qs_blob;

typedef struct qs_storage {
    qs_budget *budget;
    const char *directory;
    int file; /* -1 without --spill */
    atomic_size_t in_memory;
    atomic_bool is_disk_full;

    pthread_mutex_t lock; /* over the rest */
    uint64_t end;
    qs_buffer free_places[QS_LARGEST_BLOB / QS_SECTOR + 1]; /* of offsets, by the number of sectors */
} qs_storage;

/* `directory` may be NULL. Close the storage in any case. */
bool qs_storage_open(qs_storage *storage, qs_budget *budget, const char *directory, qs_error *error);
void qs_storage_close(qs_storage *storage);

/* These two give up on the pool. A full disk is QS_NO_MEMORY, and sets `is_disk_full`. */
qs_blob qs_store_blob(qs_storage *storage, qs_pool *pool, const void *bytes, size_t length);
/* The blob's own memory, or else `room` with the blob read into it. */
const unsigned char *qs_load_blob(const qs_storage *storage, qs_pool *pool, const qs_blob *blob,
                                  unsigned char *room);

void qs_drop_blob(qs_storage *storage, qs_blob *blob);

#endif
