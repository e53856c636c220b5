/* Where packed keys are kept: in memory, or with --spill in a file once their share of memory is used up. The
 * file has no name, so it goes when the process ends, however that happens. */
#ifndef QS_EXPLORER_BREADTH_STORAGE_H
#define QS_EXPLORER_BREADTH_STORAGE_H

#include "explorer/support/budget.h"
#include "explorer/support/buffer.h"

#include <pthread.h>
#include <stdint.h>

enum { QS_LARGEST_BLOB = 36 << 10, QS_SIZE_CLASSES = 128 };

typedef struct qs_blob {
    unsigned char *memory; /* NULL if it is in the file */
    uint64_t offset;
    uint32_t bytes; /* 0 if there is no blob */
} qs_blob;

/* A range of offsets, from which places for blobs are handed out. A place that is given back is used again.
 */
typedef struct qs_region {
    unsigned char *memory; /* where the range lies, unless it is the file's */
    size_t end, paid;      /* how much of it has been handed out, and charged to the budget */
    qs_buffer free_places[QS_SIZE_CLASSES]; /* of offsets */
} qs_region;

/* The blobs of levels last to the end. Those of tiers come and go, and are all freed before the end. */
typedef enum qs_lifetime { QS_OF_LEVEL, QS_OF_TIER, QS_LIFETIMES } qs_lifetime;

typedef struct qs_storage {
    qs_budget *budget;
    const char *directory;
    int file; /* -1 without --spill */
    atomic_bool is_disk_full;

    pthread_mutex_t lock; /* over the regions */
    qs_region in_memory[QS_LIFETIMES], in_file;
} qs_storage;

/* `directory` may be NULL. Close the storage in any case. */
bool qs_storage_open(qs_storage *storage, qs_budget *budget, const char *directory, qs_error *error);
void qs_storage_close(qs_storage *storage);

/* These two give up on the pool. A full disk is QS_NO_MEMORY, and sets `is_disk_full`. */
qs_blob qs_store_blob(qs_storage *storage, qs_pool *pool, qs_lifetime lifetime, const void *bytes,
                      size_t length);
/* The blob's own memory, or else `room` with the blob read into it. */
const unsigned char *qs_load_blob(const qs_storage *storage, qs_pool *pool, const qs_blob *blob,
                                  unsigned char *room);

void qs_drop_blob(qs_storage *storage, qs_blob *blob);
/* Returns the memory of the tiers' blobs, which have all been dropped. */
void qs_storage_release_tiers(qs_storage *storage);

#endif
