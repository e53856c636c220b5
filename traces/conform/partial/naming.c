/* What the log's names stand for during the search. A name that no line creates is bound where it is first
 * compared with something that has no name. */
#include "traces/conform/partial/search.h"

#include <string.h>

static qs_ref find(const qs_naming *naming, const qs_item *string)
{
    const qs_search *search = (const qs_search *)naming;
    return search->progress[qs_identity_named(search->facts, string, search->naming_line)].ref;
}

static void put(const qs_naming *naming, qs_text *text, qs_ref ref)
{
    const qs_search *search = (const qs_search *)naming;
    const uint32_t identity = ref ? qs_identity_at(search, ref) : 0;
    if (identity)
        qs_text_printf(text, "\"%.*s\"", QS_IDENTITY_TEXT(search->facts, identity));
    else if (ref && qs_sort_of(ref) == QS_SORT_NONE)
        qs_text_printf(text, "%llu", (unsigned long long)ref);
    else
        qs_text_put(text, !ref                ? "null"
                          : qs_is_actor(ref)  ? "an unnamed actor"
                          : qs_is_object(ref) ? "an unnamed object"
                                              : "an unnamed token");
}

bool qs_bind_for_now(qs_search *search, uint32_t identity, qs_ref ref)
{
    qs_progress *progress = &search->progress[identity];
    if (progress->ref || qs_identity_at(search, ref))
        return progress->ref == ref;
    if (search->facts->identities[identity].first && !qs_is_actor(ref) && !qs_is_service(ref))
        return false;
    progress->ref = ref;
    qs_put_word(&search->pool, &search->identities, ref, identity);
    qs_push(&search->host, &search->bound, identity);
    search->naming.binding_count++;
    return true;
}

static void retract(qs_naming *naming, size_t count)
{
    qs_search *search = (qs_search *)naming;
    for (; naming->binding_count > count; naming->binding_count--) {
        qs_progress *progress = &search->progress[qs_pop(&search->bound)];
        qs_put_word(&search->pool, &search->identities, progress->ref, 0);
        progress->ref = QS_NONE;
    }
}

/* A real runtime may still hold the address of something freed, so a name may mean any of its uses. */
static bool accepts(qs_naming *naming, const qs_item *string, qs_ref ref)
{
    qs_search *search = (qs_search *)naming;
    const uint32_t named = qs_identity_named(search->facts, string, search->naming_line);
    if (!named || qs_sort_of(ref) == QS_SORT_NONE)
        return false;
    const qs_identity *identities = search->facts->identities;
    const uint32_t holder = qs_identity_at(search, ref);
    if (holder) {
        search->has_met_old_name |= identities[holder].name == identities[named].name;
        return identities[holder].name == identities[named].name;
    }
    return (qs_sort_of(ref) == QS_SORT_TOKEN || !identities[named].is_created) &&
           qs_bind_for_now(search, named, ref);
}

void qs_begin_naming(qs_search *search)
{
    search->naming =
        (qs_naming){search->model, &search->trial, &search->difference, find, put, true, accepts, retract};
}

qs_ahead *qs_read_ahead(qs_search *search, uint32_t fact)
{
    if (!fact)
        return NULL;
    qs_search_require(search,
                      qs_line_parse(&search->parsed, search->facts->items[fact].text, &search->error));
    const size_t bytes = search->parsed.count * sizeof(qs_item);
    qs_ahead *ahead = qs_pool_take(&search->scratch, sizeof *ahead);
    ahead->fact = fact;
    ahead->object = memcpy(qs_pool_take(&search->scratch, bytes), search->parsed.items, bytes);
    qs_search_require(search,
                      qs_read_partial_line(ahead->object, search->model, &ahead->line, &search->error));
    qs_name_as_in(search, ahead);
    return ahead;
}

qs_ahead *qs_next_ahead(qs_search *search, qs_ahead *ahead)
{
    if (!ahead->next)
        ahead->next = qs_read_ahead(search, search->facts->items[ahead->fact].next);
    return ahead->next;
}
