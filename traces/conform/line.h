/* One line of JSON, as a flat array of values that point into the text. A log has millions of lines, and
 * Jansson allocates for every value, which is ten times too slow. Strings are left as they are written;
 * see spelling.h. Any number whose value is whole, and fits, is an integer. */
#ifndef QS_TRACES_CONFORM_LINE_H
#define QS_TRACES_CONFORM_LINE_H

#include "model/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum qs_json_kind {
    QS_J_NULL,
    QS_J_FALSE,
    QS_J_TRUE,
    QS_J_INTEGER,
    QS_J_REAL,
    QS_J_STRING,
    QS_J_ARRAY,
    QS_J_OBJECT
} qs_json_kind;

/* An array is followed by its members, and an object by its keys and values in turn. */
typedef struct qs_item {
    const char *text; /* a string's is without its quotes */
    uint32_t length;
    uint32_t span;  /* items that it takes up, with itself */
    int64_t number; /* an integer's value, or how many members there are */
    qs_json_kind kind;
} qs_item;

/* Starts as {0}. */
typedef struct qs_line {
    qs_item *items;
    size_t count, room;
} qs_line;

/* The text ends at a newline or a NUL. The result is `line->items[0]`. */
bool qs_line_parse(qs_line *line, const char *text, qs_error *error);
void qs_line_free(qs_line *line);

/* NOLINTBEGIN(bugprone-macro-parentheses): the first parameter is a new name. The container may be NULL. */
#define QS_ITEMS(item, array)                                                                                \
    for (const qs_item *item = (array) ? (array) + 1 : NULL; item && item < (array) + (array)->span;         \
         item += item->span)
/* A key's value is the item after it. */
#define QS_ITEM_KEYS(key, object)                                                                            \
    for (const qs_item *key = (object) ? (object) + 1 : NULL; key && key < (object) + (object)->span;        \
         key += 1 + key[1].span)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline size_t qs_item_count(const qs_item *container)
{
    return container ? (size_t)container->number : 0;
}

/* Whether it is this string, in any letter case. */
static inline bool qs_item_is(const qs_item *item, const char *word)
{
    if (item->kind != QS_J_STRING)
        return false;
    for (size_t at = 0; at < item->length; at++) {
        const int letter = item->text[at] | ' ';
        if (item->text[at] != word[at] && (letter != (word[at] | ' ') || letter < 'a' || letter > 'z'))
            return false;
    }
    return !word[item->length];
}

/* For "%.*s", cut to a length that suits a message. */
#define QS_ITEM_TEXT(item) (int)((item)->length < 200 ? (item)->length : 200), (item)->text

#endif
