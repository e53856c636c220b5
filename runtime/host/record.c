#include "runtime/host/record.h"
#include "model/value.h"
#include "runtime/host/steps.h"
#include "runtime/host/values.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_BYTES = 256 << 10, ALWAYS_WHOLE = 8 };

typedef struct writer {
    qs_text *text;
    const qs_protocol *protocol;
    uint64_t turn; /* a map is written whole only if this is a multiple of about eight times its size */
} writer;

static void put_number(qs_text *text, int64_t number)
{
    char digits[24], *first = digits + sizeof digits;
    uint64_t left = number < 0 ? -(uint64_t)number : (uint64_t)number;
    do
        *--first = (char)('0' + left % 10);
    while (left /= 10);
    if (number < 0)
        *--first = '-';
    qs_text_append(text, first, (size_t)(digits + sizeof digits - first));
}

static void put_string(qs_text *text, const char *before, const char *string, const char *after)
{
    qs_text_put(text, before);
    qs_text_put(text, string);
    qs_text_put(text, after);
}

static void put_ref(const writer *out, qs_ref ref)
{
    if (ref == QS_NONE) {
        qs_text_put(out->text, "null");
    } else if (ref == QS_SERVICE) {
        put_string(out->text, "\"", out->protocol->service_name, "\"");
    } else {
        const bool is_token = qs_sort_of(ref) == QS_SORT_TOKEN;
        qs_text_append(out->text, is_token ? "\"t" : qs_is_actor(ref) ? "\"a" : "\"o", 2);
        put_number(out->text, (int64_t)(is_token ? (uintptr_t)qs_rt_address(ref)
                                                 : qs_rt_notes_of(qs_rt_address(ref))->name));
        qs_text_append(out->text, "\"", 1);
    }
}

static void put_refs(const writer *out, const char *before, const void *refs, size_t count)
{
    put_string(out->text, before, "[", "");
    for (size_t at = 0; at < count; at++) {
        qs_text_append(out->text, ",", at > 0);
        put_ref(out, ((const qs_ref *)refs)[at]);
    }
    qs_text_append(out->text, "]", 1);
}

static void put_record(const writer *out, const qs_record *shape, const void *record, bool shows_zeros);

static void put_map(const writer *out, const qs_field *field, const qs_map *map)
{
    uint64_t period = ALWAYS_WHOLE;
    while (period < map->count)
        period *= 2;
    if (map->count > ALWAYS_WHOLE && out->turn % (period * ALWAYS_WHOLE)) {
        put_number(out->text, map->count);
        return;
    }
    if (field->type == QS_SET) {
        put_refs(out, "", map->entries, map->count);
        return;
    }
    const qs_record *shape = qs_entry_shape(field);
    qs_text_append(out->text, "{", 1);
    for (size_t at = 0; at < map->count; at++) {
        const void *entry = qs_entry_at(map, shape, at);
        qs_text_append(out->text, ",", at > 0);
        put_ref(out, *(const qs_ref *)entry);
        qs_text_append(out->text, ":", 1);
        if (field->type == QS_COUNTS)
            put_number(out->text, ((const qs_count *)entry)->count);
        else
            put_record(out, shape, entry, false);
    }
    qs_text_append(out->text, "}", 1);
}

static void put_elements(const writer *out, const qs_field *field, const void *record)
{
    const qs_map elements = qs_elements_of(field, record);
    const bool is_optional = field->type == QS_OPTIONAL_VALUE;
    if (is_optional && !elements.count) {
        qs_text_put(out->text, "null");
        return;
    }
    const bool has_brackets = is_optional ? qs_brackets_value(field) : field->type != QS_NESTED;
    qs_text_append(out->text, "[", has_brackets);
    for (size_t at = 0; at < elements.count; at++) {
        qs_text_append(out->text, ",", at > 0);
        put_record(&(writer){out->text, out->protocol, 0}, field->entry,
                   qs_entry_at(&elements, field->entry, at), true);
    }
    qs_text_append(out->text, "]", has_brackets);
}

static void put_field(const writer *out, const qs_field *field, const void *record)
{
    const void *value = qs_field_in(field, record);
    const qs_int number = field->type < QS_REF ? *(const qs_int *)value : 0;
    if (qs_field_is_nested(field))
        put_elements(out, field, record);
    else if (qs_field_is_map(field))
        put_map(out, field, value);
    else if (field->type == QS_REF)
        put_ref(out, *(const qs_ref *)value);
    else if (field->type == QS_ENUM && number >= 0 && number < qs_enum_count(field))
        put_string(out->text, "\"", field->names[number], "\"");
    else if (field->type == QS_BOOL)
        qs_text_put(out->text, number ? "true" : "false");
    else
        put_number(out->text, number);
}

static void put_record(const writer *out, const qs_record *shape, const void *record, bool shows_zeros)
{
    if (qs_is_bare(shape)) {
        put_field(out, shape->fields, record);
        return;
    }
    const char *before = "{\"";
    QS_EACH_FIELD(field, shape) {
        if (!shows_zeros && qs_field_is_zero(field, record))
            continue;
        put_string(out->text, before, field->name, "\":");
        before = ",\"";
        put_field(out, field, record);
    }
    qs_text_put(out->text, before[0] == '{' ? "{}" : "}");
}

void qs_rt_record_pick(qs_rt_context *host, const qs_field *field, const void *value)
{
    qs_text_append(&host->event.picks, ",", host->event.picks.length > 0);
    put_field(&(writer){&host->event.picks, host->runtime->protocol, 0}, field, value);
}

void qs_rt_record_send(qs_rt_context *host, qs_ref to, const void *message)
{
    qs_rt_notes_of(host->self)->sends++;
    if (!host->runtime->options.record)
        return;
    const writer out = {&host->event.sent, host->runtime->protocol, 0};
    const qs_record shape = qs_message_shape(out.protocol, message);
    qs_text_put(out.text, out.text->length ? ",{\"to\":" : "{\"to\":");
    put_ref(&out, to);
    put_string(out.text, ",\"kind\":\"", out.protocol->messages[qs_message_kind_of(message)].name,
               "\",\"body\":");
    put_record(&out, &shape, message, false);
    qs_text_append(out.text, "}", 1);
}

static bool write_all(int descriptor, const qs_text *text, qs_error *error)
{
    for (size_t done = 0; done < text->length;) {
        const ssize_t written = write(descriptor, text->bytes + done, text->length - done);
        if (written < 0 && errno != EINTR)
            return QS_FAIL(error, QS_IO_FAILED, "cannot write the log: %m");
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

/* Appends to a regular file are not interleaved, so lines stay whole with no lock. A pipe needs one. */
static bool flush(const qs_rt_runtime *runtime, qs_text *text, qs_error *error)
{
    FILE *file = runtime->options.record;
    if (!runtime->log_appends)
        flockfile(file);
    const bool ok = qs_text_ok(text, error) && write_all(fileno(file), text, error);
    if (!runtime->log_appends)
        funlockfile(file);
    qs_text_reset(text);
    return ok;
}

static void put_arguments(const writer *out, const qs_rule *rule, qs_rt_args args)
{
    if (rule->parameters.x) {
        qs_text_put(out->text, ",\"x\":");
        put_ref(out, args.x);
    }
    if (rule->parameters.y) {
        qs_text_put(out->text, ",\"y\":");
        put_ref(out, args.y);
    }
    if (rule->parameters.set && args.set && args.set->count)
        put_refs(out, ",\"set\":", args.set->entries, args.set->count);
}

static void put_effects(const writer *out, qs_rt_context *host, bool took_message)
{
    const qs_rt_event *event = &host->event;
    if (took_message) {
        qs_text_put(out->text, ",\"took\":[");
        put_ref(out, event->took.sender);
        qs_text_append(out->text, ",", 1);
        put_number(out->text, (int64_t)event->took.number);
        qs_text_append(out->text, "]", 1);
    }
    if (event->saw_empty_queue)
        qs_text_put(out->text, ",\"empty\":true");
    if (event->created.count)
        put_refs(out, ",\"new\":", event->created.items, event->created.count);
    if (event->sent.length)
        put_string(out->text, ",\"sent\":[", qs_text_string(&event->sent), "]");
    const qs_stack *gone = host->doomed.count ? &host->doomed : &event->freed;
    if (gone->count)
        put_refs(out, ",\"collected\":", gone->items, gone->count);
}

static void put_event(qs_rt_context *host, int rule, qs_rt_args args, bool took_message)
{
    const uint64_t number = qs_rt_notes_of(host->self)->events++;
    const writer out = {&host->log, host->runtime->protocol, host->runtime->trial.seed ? 0 : number};
    const qs_ref self = qs_rt_process_ref(host);
    qs_text_put(out.text, "{\"process\":");
    put_ref(&out, self);
    qs_text_put(out.text, ",\"n\":");
    put_number(out.text, (int64_t)number);
    put_string(out.text, ",\"rule\":\"", out.protocol->rules[rule].name, "\"");
    put_arguments(&out, &out.protocol->rules[rule], args);
    if (host->event.picks.length)
        put_string(out.text, ",\"args\":[", qs_text_string(&host->event.picks), "]");
    put_effects(&out, host, took_message);
    bool is_collected = false;
    for (size_t at = 0; at < host->doomed.count; at++)
        is_collected |= host->doomed.items[at] == self;
    if (!is_collected) {
        qs_text_put(out.text, ",\"state\":");
        put_record(&out, self == QS_SERVICE ? &out.protocol->service : &out.protocol->actor,
                   qs_rt_rule_state(host, host->self), true);
    }
    qs_text_append(out.text, "}\n", 2);
    host->events++;
}

void qs_rt_record_step(qs_rt_context *host, int rule, qs_rt_args args, bool took_message)
{
    if (host->runtime->options.record) {
        put_event(host, rule, args, took_message);
        qs_error error;
        if (!qs_text_ok(&host->event.sent, &error) ||
            (host->log.length >= BUFFER_BYTES && !flush(host->runtime, &host->log, &error)))
            qs_rt_fail(host, error.cause, "%s", error.message);
        qs_text_reset(&host->event.sent);
    }
}

bool qs_rt_record_open(qs_rt_runtime *runtime, qs_error *error)
{
    const qs_protocol *protocol = runtime->protocol;
    qs_text *text = &runtime->hosts[0].log;
    qs_text_printf(text,
                   "{\"version\":1,\"protocol\":\"%s\",\"first\":\"a0\",\"options\":{\"variant\":\"%s\"",
                   protocol->name, runtime->variant ? protocol->variants[runtime->variant - 1].name : "none");
    for (const qs_bound_info *bound = protocol->bounds; bound->name; bound++)
        if (strcmp(bound->name, "weight") == 0 && !qs_rt_is_whole(runtime))
            qs_text_printf(text, ",\"weight\":%" PRId64, runtime->trial.weight);
    qs_text_put(text, "}}\n");
    fflush(runtime->options.record);
    const int descriptor = fileno(runtime->options.record);
    struct stat file;
    runtime->log_appends = fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode) &&
                           fcntl(descriptor, F_SETFL, fcntl(descriptor, F_GETFL) | O_APPEND) == 0;
    return flush(runtime, text, error);
}

bool qs_rt_record_close(qs_rt_runtime *runtime, bool is_complete, qs_error *error)
{
    uint64_t events = 0;
    for (size_t at = 0; at <= runtime->options.threads; at++) {
        events += runtime->hosts[at].events;
        if (!flush(runtime, &runtime->hosts[at].log, error))
            return false;
    }
    if (is_complete)
        qs_text_printf(&runtime->hosts[0].log, "{\"end\":%" PRIu64 "}\n", events);
    return flush(runtime, &runtime->hosts[0].log, error);
}
