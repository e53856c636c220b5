#include "explorer/state/thread.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void qs_thread_init(qs_thread *thread, qs_space *space)
{
    *thread = (qs_thread){space, &space->layout, &space->interner};
}

void qs_thread_free(qs_thread *thread)
{
    qs_pool_free(&thread->pool);
    qs_text_free(&thread->bytes);
}

void qs_must(qs_thread *thread, bool succeeded)
{
    if (!succeeded)
        qs_give_up(&thread->pool, &thread->error);
}

_Noreturn void qs_thread_fail(qs_thread *thread, qs_cause cause, const char *format, ...)
{
    qs_error error;
    va_list arguments;
    va_start(arguments, format);
    qs_error_format(&error, cause, format, arguments);
    va_end(arguments);
    qs_give_up(&thread->pool, &error);
}

bool qs_attempt(qs_thread *thread, void (*work)(void *context), void *context)
{
    if (qs_guarded(&thread->pool, work, context, &thread->error))
        return true;
    thread->bytes.length = 0;
    qs_must(thread, thread->error.cause == QS_BAD_INPUT);
    return false;
}

qs_id qs_intern(qs_thread *thread, qs_kind kind, const uint32_t *words, size_t length)
{
    const qs_id id = qs_interner_add(thread->interner, &thread->allotment, kind, words, length);
    if (!id)
        qs_out_of_memory(&thread->pool);
    return id;
}

qs_id qs_intern_bytes(qs_thread *thread, qs_kind kind, uint32_t summary)
{
    enum { SHORT_RECORD = 64 };
    qs_text *text = &thread->bytes;
    const size_t bytes = text->length, length = 1 + (bytes + 3) / 4;
    const bool failed = text->failed;
    text->length = 0;
    text->failed = false;
    if (failed)
        qs_out_of_memory(&thread->pool);
    uint32_t room[SHORT_RECORD];
    uint32_t *words = length <= SHORT_RECORD ? room : qs_pool_take(&thread->pool, length * sizeof *words);
    words[length - 1] = 0;
    words[0] = summary;
    if (bytes)
        memcpy(words + 1, text->bytes, bytes);
    return qs_intern(thread, kind, words, length);
}

qs_cache *qs_new_cache(qs_thread *thread)
{
    qs_cache *cache = qs_add_cache(&thread->space->caches);
    if (!cache)
        qs_out_of_memory(&thread->pool);
    return cache;
}

qs_host qs_lone_host(qs_thread *thread, qs_ref self)
{
    return (qs_host){.pool = &thread->pool,
                     .model = thread->layout->model,
                     .self = self,
                     .commons = qs_pool_take(&thread->pool, sizeof(qs_commons)),
                     .copies_on_write = qs_defined_of(thread->layout->model->protocol) != NULL};
}
