#include "model/input.h"
#include "model/limits.h"
#include "model/machine.h"
#include "model/utf8.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG } encoding;

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd };

typedef struct source {
    const unsigned char *at, *end;
    encoding encoding;
} source;

/* Without a BOM, UTF-16 shows in the zero half of its first, ASCII, character. */
static encoding detect(const unsigned char *bytes, size_t length)
{
    if (length < 2)
        return UTF8;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return UTF16_LITTLE;
    return (bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]) ? UTF16_BIG : UTF8;
}

static uint32_t next_utf8(source *from)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t first = *from->at++;
    const int extra = first >= 0xf8 ? 0 : first >= 0xf0 ? 3 : first >= 0xe0 ? 2 : first >= 0xc0;
    if (extra == 0 || from->end - from->at < extra)
        return first;
    uint32_t code = first & 0x3fU >> extra;
    for (int at = 0; at < extra; at++) {
        if ((from->at[at] & 0xc0) != 0x80)
            return first;
        code = code << 6 | (from->at[at] & 0x3fU);
    }
    if (code < smallest[extra] || code > 0x10ffff || qs_is_surrogate(code))
        return first;
    from->at += extra;
    return code;
}

static uint32_t next_unit(source *from)
{
    if (from->end - from->at < 2) {
        from->at = from->end;
        return REPLACEMENT;
    }
    const uint32_t first = *from->at++, second = *from->at++;
    return from->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t next_utf16(source *from)
{
    const uint32_t unit = next_unit(from);
    if (!qs_is_surrogate(unit))
        return unit;
    source ahead = *from;
    const uint32_t low = next_unit(&ahead);
    if (!qs_is_high_surrogate(unit) || !qs_is_low_surrogate(low))
        return REPLACEMENT;
    *from = ahead;
    return qs_join_surrogates(unit, low);
}

static void put_utf8(qs_text *text, uint32_t code)
{
    unsigned char bytes[4];
    qs_text_append(text, bytes, qs_encode_utf8(code, bytes));
}

/* The length of the run that needs no change. */
static size_t plain_run(const source *from)
{
    const unsigned char *at = from->at;
    while (from->encoding == UTF8 && at < from->end && *at && *at < 0x80 && *at != '\r')
        at++;
    return (size_t)(at - from->at);
}

static size_t count_lines(const qs_text *text)
{
    size_t lines = 1;
    for (size_t at = 0; at < text->length; at++)
        lines += text->bytes[at] == '\n';
    return lines;
}

bool qs_normalise_text(const char *name, const void *bytes, size_t length, qs_text *text, qs_error *error)
{
    qs_text_reset(text);
    if (length == 0)
        return true;
    source from = {bytes, (const unsigned char *)bytes + length, detect(bytes, length)};
    for (uint32_t previous = 0; from.at < from.end;) {
        const size_t run = previous == '\r' ? 0 : plain_run(&from);
        qs_text_append(text, from.at, run);
        from.at += run;
        if (from.at == from.end)
            break;
        const uint32_t code = from.encoding == UTF8 ? next_utf8(&from) : next_utf16(&from);
        if (code == 0)
            return QS_FAIL(error, QS_BAD_INPUT, "%s:%zu: this is not a text file: it holds a NUL", name,
                           count_lines(text));
        if (!(code == '\n' && previous == '\r') && !(code == BYTE_ORDER_MARK && text->length == 0))
            put_utf8(text, code == '\r' ? '\n' : code);
        previous = code;
    }
    return qs_text_ok(text, error);
}

/* A log may have gigabytes, and copying it would then take as long as parsing it. */
static void read_at_once(FILE *file, size_t size, qs_text *raw)
{
    char *memory = qs_may_allocate(size) ? qs_malloc_large(size + 1) : NULL;
    raw->failed = !memory;
    if (!memory)
        return;
    *raw = (qs_text){memory, fread(memory, 1, size, file), size + 1, false};
    raw->bytes[raw->length] = '\0';
}

static bool is_plain(const qs_text *raw)
{
    unsigned char is_odd = 0;
    for (size_t at = 0; at < raw->length; at++)
        is_odd |= ((signed char)raw->bytes[at] <= 0) | (raw->bytes[at] == '\r');
    return !is_odd;
}

static bool read_all(FILE *file, const char *name, size_t limit, qs_text *raw, qs_error *error)
{
    struct stat status;
    const size_t size =
        fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size : 0;
    bool too_long = size > limit;
    if (!too_long && size > 0)
        read_at_once(file, size, raw);
    char block[1 << 16];
    for (size_t length; !too_long && !raw->failed && (length = fread(block, 1, sizeof block, file)) > 0;) {
        qs_text_append(raw, block, length);
        too_long = raw->length > limit;
    }
    if (too_long)
        return QS_FAIL(error, QS_PAST_LIMIT, "%s: it is larger than the limit of %zu bytes", name, limit);
    if (ferror(file))
        return QS_FAIL(error, QS_IO_FAILED, "cannot read %s: %s", name, strerror(errno));
    return qs_text_ok(raw, error);
}

bool qs_read_text(const char *path, size_t limit, qs_text *text, qs_error *error)
{
    const bool is_standard_input = strcmp(path, "-") == 0;
    const char *name = is_standard_input ? "standard input" : path;
    FILE *file = is_standard_input ? stdin : fopen(path, "rb");
    if (!file)
        return QS_FAIL(error, QS_IO_FAILED, "cannot read %s: %s", path, strerror(errno));
    qs_text raw = {0};
    bool done = read_all(file, name, limit, &raw, error);
    if (done && is_plain(&raw)) {
        const qs_text old = *text;
        *text = raw;
        raw = old;
    } else if (done) {
        done = qs_normalise_text(name, raw.bytes, raw.length, text, error);
    }
    if (!is_standard_input)
        fclose(file);
    qs_text_free(&raw);
    return done;
}
