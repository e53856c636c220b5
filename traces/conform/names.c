#include "traces/conform/names.h"

#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static uint32_t *slot_of(const qs_names *names, const char *text, uint32_t length)
{
    const size_t mask = 2 * (size_t)names->room - 1;
    for (size_t at = XXH3_64bits(text, length) & mask;; at = (at + 1) & mask) {
        const qs_log_name *name = &names->names[names->slots[at]];
        if (!names->slots[at] || (name->length == length && memcmp(name->text, text, length) == 0))
            return &names->slots[at];
    }
}

uint32_t qs_names_find(const qs_names *names, const qs_item *string)
{
    return names->room && string->kind == QS_J_STRING ? *slot_of(names, string->text, string->length) : 0;
}

static bool grow(qs_names *names)
{
    const uint32_t room = names->room ? 2 * names->room : 64;
    qs_log_name *more = room ? realloc(names->names, room * sizeof *more) : NULL;
    if (more)
        names->names = more;
    uint32_t *slots = more ? calloc(2 * (size_t)room, sizeof *slots) : NULL;
    if (!slots)
        return false;
    uint32_t *outgrown = names->slots;
    names->slots = slots;
    names->room = room;
    free(outgrown);
    more[0] = (qs_log_name){"?", 1};
    for (uint32_t number = 1; number <= names->count; number++)
        *slot_of(names, more[number].text, more[number].length) = number;
    return true;
}

uint32_t qs_names_add(qs_names *names, const qs_item *string)
{
    if (names->count + 1 >= names->room && !grow(names))
        return 0;
    uint32_t *slot = slot_of(names, string->text, string->length);
    if (!*slot) {
        *slot = ++names->count;
        names->names[*slot] = (qs_log_name){string->text, string->length};
    }
    return *slot;
}

void qs_names_free(qs_names *names)
{
    free(names->names);
    free(names->slots);
}
