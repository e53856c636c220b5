#include "traces/conform/line.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST = 32, SAFE_DIGITS = 18, LARGEST_EXPONENT = 1000000 };

typedef struct parser {
    qs_line *line;
    const char *at;
    const char *complaint;
} parser;

static bool expect(parser *p, const char *what)
{
    p->complaint = what;
    return false;
}

static void skip_blanks(parser *p)
{
    while (*p->at == ' ' || *p->at == '\t')
        p->at++;
}

static bool take(parser *p, char wanted)
{
    skip_blanks(p);
    const bool is_there = *p->at == wanted;
    p->at += is_there;
    return is_there;
}

static bool is_escape(const char *letter)
{
    if (*letter != 'u')
        return *letter && strchr("\"\\/bfnrt", *letter);
    for (size_t at = 1; at <= 4; at++)
        if (!isxdigit((unsigned char)letter[at]))
            return false;
    return true;
}

static bool parse_string(parser *p, qs_item *item)
{
    const char *end = item->text = ++p->at;
    for (; *end != '"'; end++) {
        const bool is_escaped = *end == '\\';
        end += is_escaped;
        if (is_escaped ? !is_escape(end) : (unsigned char)*end < ' ') {
            p->at = end;
            return expect(p, is_escaped ? "a valid escape" : "the end of a string");
        }
    }
    item->kind = QS_J_STRING;
    item->length = (uint32_t)(end - item->text);
    p->at = end + 1;
    return true;
}

static bool skip_digits(parser *p)
{
    const size_t count = strspn(p->at, "0123456789");
    p->at += count;
    return count || expect(p, "a digit");
}

/* The first `places` digits make the whole part, with zeros added if there are too few. False if what is left
 * is not zero, or if the number is too large. */
static bool read_whole(const char *digit, const char *end, int64_t places, int64_t *number)
{
    for (*number = 0; digit < end || (places > 0 && *number); places--) {
        digit += digit < end && *digit == '.';
        const int value = digit < end ? *digit++ - '0' : 0;
        if (places <= 0 ? value != 0
                        : __builtin_mul_overflow(*number, 10, number) ||
                              __builtin_add_overflow(*number, value, number))
            return false;
    }
    return true;
}

/* 2.0 and 20e-1 are the integer 2. */
static bool parse_long_number(parser *p, const char *digits, qs_item *item)
{
    p->at = digits;
    skip_digits(p);
    int64_t places = p->at - digits;
    if (*p->at == '.' && (p->at++, !skip_digits(p)))
        return false;
    const char *end = p->at;
    if ((*p->at | ' ') == 'e') {
        p->at += 1 + (p->at[1] == '+' || p->at[1] == '-');
        if (!skip_digits(p))
            return false;
        const long long exponent = strtoll(end + 1, NULL, 10);
        places += exponent > LARGEST_EXPONENT    ? LARGEST_EXPONENT
                  : exponent < -LARGEST_EXPONENT ? -LARGEST_EXPONENT
                                                 : exponent;
    }
    item->kind = read_whole(digits, end, places, &item->number) ? QS_J_INTEGER : QS_J_REAL;
    return true;
}

static bool parse_number(parser *p, qs_item *item)
{
    const bool is_negative = *p->at == '-';
    const char *digits = p->at += is_negative;
    for (; *p->at >= '0' && *p->at <= '9' && p->at - digits < SAFE_DIGITS; p->at++)
        item->number = 10 * item->number + (*p->at - '0');
    if (p->at == digits)
        return expect(p, "a value");
    item->kind = QS_J_INTEGER;
    if (*p->at != ',' && *p->at != '}' && !parse_long_number(p, digits, item))
        return false;
    item->number = is_negative ? -item->number : item->number;
    return true;
}

static bool parse_word(parser *p, qs_item *item)
{
    static const char *const words[] = {[QS_J_NULL] = "null", [QS_J_FALSE] = "false", [QS_J_TRUE] = "true"};
    item->kind = *p->at == 'n' ? QS_J_NULL : *p->at == 'f' ? QS_J_FALSE : QS_J_TRUE;
    if (strncmp(p->at, words[item->kind], strlen(words[item->kind])) != 0)
        return expect(p, "a value");
    p->at += strlen(words[item->kind]);
    return true;
}

static bool parse_value(parser *p, int depth);

static bool parse_members(parser *p, size_t index, int depth)
{
    const bool is_object = *p->at++ == '{';
    const char closer = is_object ? '}' : ']';
    int64_t count = 0;
    if (depth == DEEPEST)
        return expect(p, "less nesting");
    for (; !take(p, closer); count++) {
        if (count && !take(p, ','))
            return expect(p, is_object ? "',' or '}'" : "',' or ']'");
        skip_blanks(p);
        if (is_object && *p->at != '"')
            return expect(p, "a key in quotes");
        if (is_object && (!parse_value(p, depth + 1) || !(take(p, ':') || expect(p, "':'"))))
            return false;
        if (!parse_value(p, depth + 1))
            return false;
    }
    qs_item *item = &p->line->items[index];
    item->kind = is_object ? QS_J_OBJECT : QS_J_ARRAY;
    item->number = count;
    item->span = (uint32_t)(p->line->count - index);
    return true;
}

static bool grow(qs_line *line)
{
    const size_t room = line->room ? 2 * line->room : 256;
    qs_item *items = room < UINT32_MAX ? realloc(line->items, room * sizeof *items) : NULL;
    if (items)
        *line = (qs_line){items, line->count, room};
    return items != NULL;
}

static bool parse_value(parser *p, int depth)
{
    qs_line *line = p->line;
    if (line->count == line->room && !grow(line))
        return false;
    skip_blanks(p);
    const size_t index = line->count++;
    const char *start = p->at;
    line->items[index] = (qs_item){.text = start, .span = 1};
    if (*start == '"')
        return parse_string(p, &line->items[index]);
    const bool ok = *start == '{' || *start == '[' ? parse_members(p, index, depth)
                    : *start >= 'a'                ? parse_word(p, &line->items[index])
                                                   : parse_number(p, &line->items[index]);
    line->items[index].length = (uint32_t)(p->at - start);
    return ok;
}

bool qs_line_parse(qs_line *line, const char *text, qs_error *error)
{
    parser p = {line, text, NULL};
    line->count = 0;
    if (parse_value(&p, 0)) {
        skip_blanks(&p);
        if (*p.at == '\n' || !*p.at || expect(&p, "the end of the line"))
            return true;
    }
    if (!p.complaint)
        return QS_FAIL_MEMORY(error);
    return QS_FAIL(error, QS_BAD_INPUT, "this is not JSON: expected %s at column %td", p.complaint,
                   p.at - text + 1);
}

void qs_line_free(qs_line *line)
{
    free(line->items);
    *line = (qs_line){0};
}
