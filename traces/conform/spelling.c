#include "traces/conform/spelling.h"
#include "model/utf8.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { UNIT_LENGTH = sizeof "\\u0000" - 1 };

static const char letters[] = "\"\\bfnrt", meanings[] = "\"\\\b\f\n\r\t";

static bool read_unit(const char *at, uint32_t *unit)
{
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u')
        return false;
    for (size_t count = 0; count < 4; count++)
        if (!isxdigit((unsigned char)(digits[count] = at[2 + count])))
            return false;
    *unit = (uint32_t)strtoul(digits, NULL, 16);
    return true;
}

/* Returns the escape's length, or 0 if it is invalid. */
static size_t read_escape(const char *at, uint32_t *code)
{
    const char *letter = at[1] ? strchr(letters, at[1]) : NULL;
    uint32_t low;
    if (letter || at[1] == '/') {
        *code = letter ? (uint32_t)meanings[letter - letters] : '/';
        return 2;
    }
    if (!read_unit(at, code))
        return 0;
    if (!qs_is_high_surrogate(*code) || !read_unit(at + UNIT_LENGTH, &low) || !qs_is_low_surrogate(low))
        return UNIT_LENGTH;
    *code = qs_join_surrogates(*code, low);
    return (size_t)2 * UNIT_LENGTH;
}

static size_t write_character(char *to, uint32_t code)
{
    char bytes[UNIT_LENGTH + 1];
    const char *meaning = code && code < 0x80 ? strchr(meanings, (int)code) : NULL;
    const size_t length = meaning ? (size_t)snprintf(bytes, sizeof bytes, "\\%c", letters[meaning - meanings])
                          : code < ' ' || qs_is_surrogate(code)
                              ? (size_t)snprintf(bytes, sizeof bytes, "\\u%04x", (unsigned)(uint16_t)code)
                              : qs_encode_utf8(code, (unsigned char *)bytes);
    memcpy(to, bytes, length);
    return length;
}

/* It starts after the opening quote, and returns what follows the string. */
static char *respell_string(char *from)
{
    char *to = from;
    while (*from && *from != '"' && *from != '\n') {
        uint32_t code;
        const size_t length = *from == '\\' ? read_escape(from, &code) : 0;
        if (length) {
            from += length;
            to += write_character(to, code);
        } else {
            *to++ = *from++;
        }
    }
    if (*from == '"')
        *to++ = *from++;
    memset(to, ' ', (size_t)(from - to));
    return from;
}

void qs_respell_strings(char *text)
{
    while ((text = strchr(text, '"')))
        text = respell_string(text + 1);
}
