#include "explorer/breadth/storage.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MEMORY_SHARE = 12,    /* with a file, blobs take at most this fraction of the budget */
    INSTALMENT = 1 << 14, /* memory is charged this much at a time */
    WORD = 8,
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
    /* With huge pages, since faulting small ones in takes a tenth of a search's time. */
    for (qs_region *region = storage->in_memory; region < storage->in_memory + QS_LIFETIMES; region++)
        if (!(region->memory = qs_budget_reserve(budget, budget->limit)))
            return QS_FAIL_MEMORY(error);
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

static void empty_region(qs_storage *storage, qs_region *region)
{
    for (size_t at = 0; at < QS_SIZE_CLASSES; at++)
        qs_buffer_free(&region->free_places[at]);
    if (region->paid) {
        qs_pages_forget(region->memory, storage->budget->limit);
        qs_budget_give(storage->budget, region->paid);
    }
    region->end = region->paid = 0;
}

void qs_storage_release_tiers(qs_storage *storage)
{
    empty_region(storage, &storage->in_memory[QS_OF_TIER]);
}

void qs_storage_close(qs_storage *storage)
{
    if (!storage->budget)
        return;
    if (storage->file >= 0)
        close(storage->file);
    empty_region(storage, &storage->in_file);
    for (qs_region *region = storage->in_memory; region < storage->in_memory + QS_LIFETIMES; region++) {
        empty_region(storage, region);
        qs_pages_release(region->memory, storage->budget->limit);
    }
}

/* There are eight classes from one power of two to the next. `*bytes` is rounded up to its class's size. */
static size_t size_class(size_t *bytes)
{
    const size_t last_word = (*bytes - 1) / WORD;
    const unsigned shift = last_word < 16 ? 0 : 60U - (unsigned)__builtin_clzll(last_word);
    *bytes = (((last_word >> shift) + 1) << shift) * WORD;
    return 8 * shift + (last_word >> shift);
}

static bool pay_for(qs_storage *storage, qs_region *region, size_t end)
{
    if (end <= region->paid)
        return true;
    const size_t more = end - region->paid + INSTALMENT,
                 total = storage->in_memory[QS_OF_LEVEL].paid + storage->in_memory[QS_OF_TIER].paid + more;
    if ((storage->file >= 0 &&
         (total > storage->budget->limit / MEMORY_SHARE || more > qs_budget_spare(storage->budget))) ||
        !qs_budget_take(storage->budget, more))
        return false;
    region->paid += more;
    return true;
}

/* False if the region is in memory, and the budget has no more for it. */
static bool find_place(qs_storage *storage, qs_region *region, size_t bytes, uint64_t *offset)
{
    const size_t whole_words = (bytes + WORD - 1) / WORD * WORD;
    qs_buffer *unused = &region->free_places[size_class(&bytes)];
    bytes = region == &storage->in_memory[QS_OF_LEVEL] ? whole_words : bytes;
    pthread_mutex_lock(&storage->lock);
    const bool is_reused = unused->count > 0,
               is_found = is_reused || !region->memory || pay_for(storage, region, region->end + bytes);
    *offset = is_reused ? QS_ITEM(unused, uint64_t, --unused->count) : region->end;
    region->end += is_found && !is_reused ? bytes : 0;
    pthread_mutex_unlock(&storage->lock);
    return is_found;
}

static _Noreturn void fail(const qs_storage *storage, qs_pool *pool, qs_cause cause)
{
    qs_error error;
    qs_error_set(&error, cause, "cannot spill to %s: %s", storage->directory, strerror(errno));
    qs_give_up(pool, &error);
}

static qs_blob write_blob(qs_storage *storage, qs_pool *pool, const unsigned char *bytes, size_t length)
{
    qs_blob blob = {.bytes = (uint32_t)length};
    find_place(storage, &storage->in_file, length, &blob.offset);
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

qs_blob qs_store_blob(qs_storage *storage, qs_pool *pool, qs_lifetime lifetime, const void *bytes,
                      size_t length)
{
    qs_region *region = &storage->in_memory[lifetime];
    uint64_t offset;
    if (find_place(storage, region, length, &offset))
        return (qs_blob){memcpy(region->memory + offset, bytes, length), offset, (uint32_t)length};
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
    qs_region *tiers = &storage->in_memory[QS_OF_TIER];
    qs_region *region = !blob->memory                                  ? &storage->in_file
                        : blob->memory - blob->offset == tiers->memory ? tiers
                                                                       : NULL;
    if (region && blob->bytes) {
        qs_buffer *unused = &region->free_places[size_class(&(size_t){blob->bytes})];
        pthread_mutex_lock(&storage->lock);
        if (qs_buffer_reserve(unused, (unused->count + 1) * sizeof blob->offset))
            QS_ITEM(unused, uint64_t, unused->count++) = blob->offset;
        pthread_mutex_unlock(&storage->lock);
    }
    *blob = (qs_blob){0};
}
