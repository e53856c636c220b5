#include "runtime/heap/heap.h"

#include <inttypes.h>

#if QS_RT_ASAN
#include <sanitizer/asan_interface.h>
#endif

enum { BYTES_LIKE_AN_OBJECT = 64, LOOK_AHEAD = 4 };

/* ASan is told of free places, since it sees only whole chunks. */
static void set_usable(const void *memory, size_t bytes, bool is_usable)
{
    (void)memory, (void)bytes, (void)is_usable;
#if QS_RT_ASAN
    if (is_usable)
        ASAN_UNPOISON_MEMORY_REGION(memory, bytes);
    else
        ASAN_POISON_MEMORY_REGION(memory, bytes);
#endif
}

qs_rt_heap *qs_rt_heap_of(qs_rt_context *host, qs_rt_actor *actor)
{
    if (!actor->heap) {
        actor->heap = qs_rt_take(host, qs_rt_whole_lines(sizeof *actor->heap));
        *actor->heap = (qs_rt_heap){.nap.actor = actor};
    }
    return actor->heap;
}

static size_t chunk_bytes(size_t size)
{
    return (sizeof(qs_rt_chunk) + size + QS_RT_CHUNK - 1) / QS_RT_CHUNK * QS_RT_CHUNK;
}

static size_t work_of(const qs_rt_chunk *chunk, size_t objects)
{
    return chunk->type->trace ? objects * (1 + chunk->size / BYTES_LIKE_AN_OBJECT) : objects;
}

static size_t notes_bytes(const qs_rt_context *host)
{
    return host->collector->is_checked ? sizeof(qs_rt_notes) : 0;
}

/* The grains at which objects of this size class start, when each comes after its notes. */
static uint32_t places_of(const qs_rt_context *host, size_t size_class)
{
    static const uint32_t places[QS_RT_OBJECT_GRAINS + 1] = {
        [0] = 1,         [1] = 0xfffffff, [2] = 0x5555555, [3] = 0x1249249,  [4] = 0x1111111,
        [5] = 0x0108421, [7] = 0x0204081, [9] = 0x0040201, [14] = 0x0004001, [28] = 1};
    return places[size_class] << notes_bytes(host) / QS_RT_GRAIN;
}

static qs_rt_chunk *add_chunk(qs_rt_context *host, qs_rt_bin *bin, const qs_rt_object_type *type, size_t size)
{
    const size_t bytes = chunk_bytes(size);
    bool is_zeroed = false;
    qs_rt_chunk *chunk = bytes > QS_RT_LARGEST_POOLED ? qs_rt_large_take(&host->pool, bytes, &is_zeroed)
                                                      : qs_rt_take(host, bytes);
    if (!chunk)
        qs_rt_fail_memory(host);
    if (bytes == QS_RT_CHUNK)
        memset(chunk, 0, QS_RT_CHUNK);
    else if (!is_zeroed)
        memset(chunk, 0, sizeof *chunk + size);
    chunk->owner = host->self;
    chunk->type = type;
    chunk->size = (uint32_t)size;
    qs_rt_push(host, &bin->chunks, (uintptr_t)chunk);
    bin->scanned = (uint32_t)bin->chunks.count;
    return chunk;
}

/* A checked run uses no place twice, so that a later use of an object is seen and does no harm. */
static qs_rt_chunk *reopen_chunk(qs_rt_context *host, qs_rt_bin *bin, uint32_t places)
{
    while (!host->collector->is_checked && bin->scanned < bin->chunks.count) {
        qs_rt_chunk *chunk = qs_rt_address(bin->chunks.items[bin->scanned++]);
        for (uint32_t left = places & ~chunk->used; left; left &= left - 1) {
            void *place = qs_rt_first_in(chunk, left);
            set_usable(place, chunk->size, true);
            qs_rt_set_flags(qs_rt_object_ref(memset(place, 0, chunk->size)), 0);
        }
        if (places & ~chunk->used)
            return chunk;
    }
    return NULL;
}

static void refill(qs_rt_context *host, qs_rt_bin *bin, const qs_rt_object_type *type, size_t bytes)
{
    const size_t size_class = qs_rt_size_class(bytes);
    const uint32_t places = places_of(host, size_class);
    qs_rt_chunk *chunk = size_class ? reopen_chunk(host, bin, places) : NULL;
    if (!chunk)
        chunk = add_chunk(host, bin, type, size_class ? size_class * QS_RT_GRAIN : bytes);
    bin->filling = chunk;
    bin->vacant = places & ~chunk->used;
    chunk->used = chunk->used | places;
    const size_t count = (size_t)__builtin_popcount(bin->vacant);
    qs_rt_add_weight(host->self, (count * chunk->size + QS_RT_BYTES_A_WEIGHT - 1) / QS_RT_BYTES_A_WEIGHT);
    host->self->heap->work += work_of(chunk, count);
    qs_rt_count_allocation(host, count * chunk->size);
}

void *qs_rt_new_object(qs_rt_context *host, const qs_rt_object_type *type, size_t bytes)
{
    /* Even an empty object starts inside its own place. */
    bytes = notes_bytes(host) + (bytes ? bytes : 1);
    qs_rt_heap *heap = qs_rt_heap_of(host, host->self);
    qs_rt_bin *bin = heap->recent =
        qs_rt_map_put(host, &heap->bins, sizeof *bin, qs_rt_bin_key(type, qs_rt_size_class(bytes)));
    if (!bin->vacant)
        refill(host, bin, type, bytes);
    void *object = qs_rt_take_place(host, bin);
    if (host->collector->is_checked)
        qs_rt_notes_of(object)->name =
            atomic_fetch_add_explicit(&host->runtime->object_names, 1, memory_order_relaxed);
    return object;
}

static uint32_t objects_in(const qs_rt_bin *bin, const qs_rt_chunk *chunk)
{
    return chunk == bin->filling ? chunk->used & ~bin->vacant : chunk->used;
}

void qs_rt_push_objects(qs_rt_context *host, qs_stack *stack, const qs_rt_actor *owner)
{
    if (!owner->heap)
        return;
    QS_EACH(const qs_rt_bin, bin, &owner->heap->bins) {
        for (size_t at = 0; at < bin->chunks.count; at++) {
            const qs_rt_chunk *chunk = qs_rt_address(bin->chunks.items[at]);
            for (uint32_t left = objects_in(bin, chunk); left; left &= left - 1)
                qs_rt_push(host, stack, qs_rt_object_ref(qs_rt_first_in(chunk, left)));
        }
    }
}

bool qs_rt_has_unmarked(const qs_rt_actor *owner)
{
    if (!owner->heap)
        return false;
    QS_EACH(const qs_rt_bin, bin, &owner->heap->bins) {
        /* The newest objects are the likeliest to be dead. */
        for (size_t at = bin->chunks.count; at-- > 0;) {
            const qs_rt_chunk *chunk = qs_rt_address(bin->chunks.items[at]);
            if (objects_in(bin, chunk) & ~chunk->marks)
                return true;
        }
    }
    return false;
}

static void give_refs(qs_rt_context *host, qs_rt_refs *refs)
{
    if (refs)
        qs_rt_give(host, refs, sizeof *refs + refs->count * sizeof *refs->items);
}

static void finalise(qs_rt_context *host, const qs_rt_chunk *chunk, qs_rt_annex *annex, void *object)
{
    const qs_ref ref = qs_rt_object_ref(object);
    if (chunk->type->finalise)
        chunk->type->finalise(object, host->runtime->options.user);
    if (host->collector->is_checked) {
        qs_rt_set_flags(ref, qs_rt_flags_of(ref) | QS_RT_FREED);
        return;
    }
    set_usable(object, chunk->size, false);
    if (!annex)
        return;
    give_refs(host,
              atomic_exchange_explicit(&annex->frontiers[qs_rt_grain_of(ref)], NULL, memory_order_acquire));
    give_refs(host, annex->interiors[qs_rt_grain_of(ref)]);
    annex->interiors[qs_rt_grain_of(ref)] = NULL;
}

static void free_objects(qs_rt_context *host, qs_rt_chunk *chunk, uint32_t dead)
{
    qs_rt_annex *annex = atomic_load_explicit(&chunk->annex, memory_order_acquire);
    host->tally.objects_freed += (uint64_t)__builtin_popcount(dead);
    const bool one_by_one = annex || chunk->type->finalise || host->collector->is_checked || QS_RT_ASAN;
    for (uint32_t left = one_by_one ? dead : 0; left; left &= left - 1) {
        chunk->used &= ~(left & -left);
        finalise(host, chunk, annex, qs_rt_first_in(chunk, left));
    }
    chunk->used &= ~dead;
}

void qs_rt_free_object(qs_rt_context *host, qs_ref object)
{
    qs_rt_chunk *chunk = qs_rt_chunk_of(object);
    free_objects(host, chunk, chunk->used & qs_rt_bit_of(object));
}

void qs_rt_free_unmarked(qs_rt_context *host, qs_rt_actor *owner)
{
    if (!owner->heap)
        return;
    QS_EACH(const qs_rt_bin, bin, &owner->heap->bins) {
        for (size_t at = 0; at < bin->chunks.count; at++) {
            qs_rt_chunk *chunk = qs_rt_address(bin->chunks.items[at]);
            if (at + LOOK_AHEAD < bin->chunks.count)
                __builtin_prefetch(qs_rt_address(bin->chunks.items[at + LOOK_AHEAD]), 1);
            const uint32_t dead = objects_in(bin, chunk) & ~chunk->marks;
            if (dead)
                free_objects(host, chunk, dead);
        }
    }
}

static void give_chunk(qs_rt_context *host, qs_rt_chunk *chunk)
{
    if (host->collector->is_checked)
        return;
    qs_rt_annex *annex = atomic_load_explicit(&chunk->annex, memory_order_relaxed);
    if (annex)
        qs_rt_give(host, annex, sizeof *annex);
    qs_rt_give(host, chunk, chunk_bytes(chunk->size));
}

/* Returns the bytes of its objects. The chunk that is being filled goes on being filled, if it has an object.
 */
static size_t weigh_bin(qs_rt_context *host, qs_rt_heap *heap, qs_rt_bin *bin)
{
    size_t kept = 0, bytes = 0;
    for (size_t at = 0; at < bin->chunks.count; at++) {
        qs_rt_chunk *chunk = qs_rt_address(bin->chunks.items[at]);
        const size_t count = (size_t)__builtin_popcount(objects_in(bin, chunk));
        if (count) {
            bin->chunks.items[kept++] = (uintptr_t)chunk;
            bytes += count * chunk->size;
            heap->work += work_of(chunk, count);
            continue;
        }
        if (chunk == bin->filling) {
            bin->filling = NULL;
            bin->vacant = 0;
        }
        give_chunk(host, chunk);
    }
    bin->chunks.count = kept;
    bin->scanned = 0;
    qs_rt_stack_shrink(host, &bin->chunks);
    return bytes;
}

void qs_rt_weigh_heap(qs_rt_context *host, qs_rt_actor *owner)
{
    qs_rt_heap *heap = owner->heap;
    owner->heap_weight = 0;
    if (!heap)
        return;
    heap->recent = NULL;
    heap->work = 0;
    size_t bytes = 0;
    /* Erasing a bin moves only the last. */
    for (size_t at = heap->bins.count; at-- > 0;) {
        qs_rt_bin *bin = (qs_rt_bin *)(void *)heap->bins.entries + at;
        bytes += weigh_bin(host, heap, bin);
        if (!bin->chunks.count)
            qs_rt_map_erase(host, &heap->bins, sizeof *bin, bin->key);
    }
    qs_rt_add_weight(owner, bytes / QS_RT_BYTES_A_WEIGHT);
}

/* It takes no memory, since it also runs after a failure. */
void qs_rt_free_heap(qs_rt_context *host, qs_rt_actor *actor)
{
    qs_rt_heap *heap = actor->heap;
    QS_EACH(qs_rt_bin, bin, &heap->bins) {
        for (qs_ref address; (address = qs_pop(&bin->chunks)) != QS_NONE;) {
            qs_rt_chunk *chunk = qs_rt_address(address);
            free_objects(host, chunk, objects_in(bin, chunk));
            give_chunk(host, chunk);
            qs_rt_give_way(host);
        }
        qs_rt_stack_clear(host, &bin->chunks);
    }
    qs_rt_map_clear(host, &heap->bins);
    actor->heap = NULL;
    qs_rt_give(host, heap, qs_rt_whole_lines(sizeof *heap));
}

qs_rt_label qs_rt_describe_object(qs_ref object)
{
    qs_rt_label label;
    const char *type = qs_rt_chunk_of(object)->type->name;
    snprintf(label.text, sizeof label.text, "o%" PRIu64 " (%.60s)",
             qs_rt_notes_of(qs_rt_address(object))->name, type ? type : "unnamed");
    return label;
}

void qs_rt_require_live(qs_rt_context *host, qs_ref object)
{
    if (host->collector->is_checked && qs_rt_flags_of(object) & QS_RT_FREED)
        qs_rt_fail(host, QS_INTERNAL, "use after free: %s reaches %s, which had been freed",
                   qs_rt_describe(host, host->self).text, qs_rt_describe_object(object).text);
}
