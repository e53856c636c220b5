#include "cli/dot/scan.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>
#include <xxhash.h>

static bool is_in_word(char letter)
{
    return isalnum((unsigned char)letter) || letter == '_' || letter == '.' || (unsigned char)letter >= 0x80;
}

/* The end of the word, string, comment or other character that starts here. NULL if it has none. */
static const char *end_of_token(const char *at)
{
    if (*at == '"') {
        while (*++at && *at != '"')
            at += *at == '\\' && at[1];
        return *at ? at + 1 : NULL;
    }
    if (*at == '<') {
        size_t depth = 1;
        for (at++; *at && depth; at++)
            depth = *at == '<' ? depth + 1 : depth - (*at == '>');
        return depth ? NULL : at;
    }
    if (at[0] == '/' && at[1] == '*')
        return (at = strstr(at + 2, "*/")) ? at + 2 : NULL;
    if (at[0] == '#' || (at[0] == '/' && at[1] == '/'))
        return strchrnul(at, '\n');
    if (!is_in_word(*at))
        return at + 1;
    while (is_in_word(*at))
        at++;
    return at;
}

static bool locate(const char *text, const char *place, qs_error *error)
{
    size_t line = 1;
    for (; text < place; text++)
        line += *text == '\n';
    qs_error_locate(error, "line %zu", line);
    return false;
}

typedef struct attributes {
    uint64_t hashes[CLI_MOST_ATTRIBUTES];
    size_t count;
} attributes;

static bool add_attribute(attributes *seen, const char *name, size_t length, qs_error *error)
{
    const uint64_t hash = XXH3_64bits(name, length);
    for (size_t at = 0; at < seen->count; at++)
        if (seen->hashes[at] == hash)
            return true;
    if (seen->count == CLI_MOST_ATTRIBUTES)
        return QS_FAIL(error, QS_PAST_LIMIT, "a graph has at most %d different attributes",
                       CLI_MOST_ATTRIBUTES);
    seen->hashes[seen->count++] = hash;
    return true;
}

bool cli_scan_dot(const char *text, qs_error *error)
{
    attributes seen = {0};
    const char *name = text;
    size_t length = 0;
    for (const char *at = text, *end; *at; at = end) {
        end = end_of_token(at);
        if (!end || *at == '@') {
            qs_error_set(error, QS_BAD_INPUT, "syntax error: %s",
                         end ? "a name with an @ needs quotes"
                             : "a string or a comment starts here, and has no end");
            return locate(text, at, error);
        }
        if (*at == '=' && !add_attribute(&seen, name, length, error))
            return locate(text, at, error);
        if (!strchr(" \t\n#/", *at))
            name = at, length = (size_t)(end - at);
    }
    return true;
}
