#include "explorer/breadth/storage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MEMORY_SHARE = 6, /* with a file, blobs take at most this fraction of the budget */
    MALLOC_OVERHEAD = 16,
    NOT_WORTH_A_SECTOR = 64,
};

/* Some file systems cannot make a file without a name. There the name is removed at once. */
static int open_nameless(const char *directory)
{
    int file = open(directory, O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    char *name;
    if (file >= 0 || (errno != EOPNOTSUPP && errno != EISDIR) ||
        asprintf(&name, "%s/quiesce-XXXXXX", directory) < 0)
        return file;
    file = mkostemp(name, O_CLOEXEC);
    if (file >= 0)
        unlink(name);
    free(name);
    return file;
}

bool qs_storage_open(qs_storage *storage, qs_budget *budget, const char *directory, qs_error *error)
{
    *storage = (qs_storage){budget, directory, -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    if (!directory)
        return true;
    if (mkdir(directory, S_IRWXU | S_IRWXG | S_IRWXO) == 0 || errno == EEXIST)
        storage->file = open_nameless(directory);
    if (storage->file >= 0)
        return true;
    storage->is_disk_full = errno == ENOSPC || errno == EDQUOT;
    return QS_FAIL(error, storage->is_disk_full ? QS_NO_MEMORY : QS_IO_FAILED, "cannot spill to %s: %s",
                   directory, strerror(errno));
}

void qs_storage_close(qs_storage *storage)
{
    if (storage->directory && storage->file >= 0)
        close(storage->file);
    for (size_t at = 0; at < sizeof storage->free_places / sizeof *storage->free_places; at++)
        qs_buffer_free(&storage->free_places[at]);
}

static size_t sectors_of(size_t bytes)
{
    return (bytes + QS_SECTOR - 1) / QS_SECTOR;
}

static uint64_t find_place(qs_storage *storage, size_t bytes)
{
    pthread_mutex_lock(&storage->lock);
    qs_buffer *unused = &storage->free_places[sectors_of(bytes)];
    const bool is_new = unused->count == 0;
    const uint64_t offset = is_new ? storage->end : QS_ITEM(unused, uint64_t, --unused->count);
    storage->end += is_new ? sectors_of(bytes) * QS_SECTOR : 0;
    pthread_mutex_unlock(&storage->lock);
    return offset;
}

static _Noreturn void fail(const qs_storage *storage, qs_pool *pool, qs_cause cause)
{
    qs_error error;
    qs_error_set(&error, cause, "cannot spill to %s: %s", storage->directory, strerror(errno));
    qs_give_up(pool, &error);
}

static qs_blob write_blob(qs_storage *storage, qs_pool *pool, const unsigned char *bytes, size_t length)
{
    const qs_blob blob = {NULL, find_place(storage, length), (uint32_t)length};
    for (size_t done = 0; done < length;) {
        const ssize_t written = TEMP_FAILURE_RETRY(
            pwrite(storage->file, bytes + done, length - done, (off_t)(blob.offset + done)));
        if (written < 0 && errno != ENOSPC && errno != EDQUOT && errno != EFBIG)
            fail(storage, pool, QS_IO_FAILED);
        if (written <= 0) {
            atomic_store(&storage->is_disk_full, true);
            fail(storage, pool, QS_NO_MEMORY);
        }
        done += (size_t)written;
    }
    return blob;
}

qs_blob qs_store_blob(qs_storage *storage, qs_pool *pool, const void *bytes, size_t length)
{
    const size_t cost = length + MALLOC_OVERHEAD;
    const bool has_share = storage->file < 0 || length <= NOT_WORTH_A_SECTOR ||
                           atomic_load(&storage->in_memory) + cost <= storage->budget->limit / MEMORY_SHARE;
    if (has_share && qs_budget_take(storage->budget, cost)) {
        unsigned char *memory = malloc(length);
        if (memory) {
            atomic_fetch_add(&storage->in_memory, cost);
            return (qs_blob){memcpy(memory, bytes, length), 0, (uint32_t)length};
        }
        qs_budget_give(storage->budget, cost);
    }
    if (storage->file < 0)
        qs_out_of_memory(pool);
    return write_blob(storage, pool, bytes, length);
}

const unsigned char *qs_load_blob(const qs_storage *storage, qs_pool *pool, const qs_blob *blob,
                                  unsigned char *room)
{
    if (blob->memory)
        return blob->memory;
    errno = EIO;
    if (TEMP_FAILURE_RETRY(pread(storage->file, room, blob->bytes, (off_t)blob->offset)) !=
        (ssize_t)blob->bytes)
        fail(storage, pool, QS_IO_FAILED);
    return room;
}

void qs_drop_blob(qs_storage *storage, qs_blob *blob)
{
    if (blob->memory) {
        free(blob->memory);
        atomic_fetch_sub(&storage->in_memory, blob->bytes + MALLOC_OVERHEAD);
        qs_budget_give(storage->budget, blob->bytes + MALLOC_OVERHEAD);
    } else if (blob->bytes) {
        pthread_mutex_lock(&storage->lock);
        qs_buffer *unused = &storage->free_places[sectors_of(blob->bytes)];
        if (qs_buffer_reserve(unused, (unused->count + 1) * sizeof blob->offset))
            QS_ITEM(unused, uint64_t, unused->count++) = blob->offset;
        pthread_mutex_unlock(&storage->lock);
    }
    *blob = (qs_blob){0};
}
