#include "cli/output.h"
#include "cli/protocols.h"
#include "model/defined.h"
#include "model/start.h"
#include "traces/json.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct listing {
    json_t *json, *section;
    bool ok;
} listing;

static void begin_section(listing *list, const char *name)
{
    list->section = qs_json_set(&list->ok, list->json, name, json_array());
}

static json_t *add_item(listing *list, const char *name, const char *summary)
{
    return qs_json_push(
        &list->ok, list->section,
        json_pack("{s:o,s:o}", "name", qs_json_string(name), "summary", qs_json_string(summary)));
}

static void describe(listing *list, const qs_model *model)
{
    const qs_protocol *protocol = model->protocol;
    qs_json_set(&list->ok, list->json, "protocol", qs_json_string(protocol->name));
    qs_json_set(&list->ok, list->json, "summary", qs_json_string(protocol->summary));
    qs_json_set(&list->ok, list->json, "delivery", json_string(qs_delivery_name(protocol->delivery)));
    begin_section(list, "rules");
    for (int at = 0; at < model->rule_count; at++)
        if (!qs_is_start(model, at))
            add_item(list, protocol->rules[at].name, protocol->rules[at].summary);
    begin_section(list, "messages");
    for (int at = 0; at < model->message_count; at++)
        add_item(list, protocol->messages[at].name, "");
    begin_section(list, "properties");
    for (int at = 0; at <= model->property_count; at++)
        qs_json_set(&list->ok, add_item(list, qs_property_name(model, at), qs_property_summary(model, at)),
                    "default", json_boolean(qs_model_checks(model, at)));
    begin_section(list, "constraints");
    for (uint32_t left = qs_constraints_of(model); left; left &= left - 1)
        add_item(list, qs_property_name(model, __builtin_ctz(left)),
                 qs_property_summary(model, __builtin_ctz(left)));
    begin_section(list, "witnesses");
    for (int at = 0; at < model->witness_count; at++)
        add_item(list, protocol->witnesses[at], qs_witness_summary(model, at));
    begin_section(list, "variants");
    for (int at = 0; at < model->variant_count; at++)
        qs_json_set(&list->ok, add_item(list, protocol->variants[at].name, protocol->variants[at].summary),
                    "faulty", json_boolean(protocol->variants[at].is_faulty));
    begin_section(list, "bounds");
    for (int at = 0; at < model->bound_count; at++)
        qs_json_set(&list->ok, add_item(list, protocol->bounds[at].name, protocol->bounds[at].summary),
                    "default", json_integer(protocol->bounds[at].initial));
}

static void print_listing(json_t *json)
{
    const char *name;
    json_t *section, *item;
    size_t at;
    json_object_foreach(json, name, section) {
        if (json_is_string(section))
            printf("%s: %s\n", name, json_string_value(section));
        if (json_array_size(section))
            printf("%s%s%s:%s\n", json_object_size(json) > 1 ? "\n" : "", cli_colour(CLI_BOLD), name,
                   cli_colour(CLI_PLAIN));
        json_array_foreach(section, at, item) {
            const json_t *initial = json_object_get(item, "default");
            printf("  %-*s%s", *qs_json_text(item, "summary") ? 24 : 0, qs_json_text(item, "name"),
                   qs_json_text(item, "summary"));
            if (json_is_integer(initial))
                printf(" (default %lld)", json_integer_value(initial));
            puts(json_is_false(initial)                           ? " [only if named]"
                 : json_is_false(json_object_get(item, "faulty")) ? " [not faulty]"
                                                                  : "");
        }
    }
}

static int run(const cli_call *call)
{
    qs_error error;
    qs_model model;
    if (call->operand_count && !cli_model(call, call->operands[0], &model, &error))
        return cli_fail(call, &error);
    listing list = {json_object(), .ok = true};
    if (call->operand_count) {
        describe(&list, &model);
    } else {
        begin_section(&list, "protocols");
        for (const qs_spec *const *spec = cli_protocols(); *spec; spec++)
            add_item(&list, (*spec)->protocol->name, (*spec)->protocol->summary);
    }
    if (!qs_json_finish(list.ok, list.json, &error))
        return cli_fail(call, &error);
    if (call->json)
        return cli_print_json(list.json, CLI_DONE);
    print_listing(list.json);
    json_decref(list.json);
    return CLI_DONE;
}

const cli_command cli_list_command = {"list",
                                      "[PROTOCOL]",
                                      "List the protocols, or one's rules, properties, variants and bounds.",
                                      "quiesce list mac",
                                      NULL,
                                      0,
                                      1,
                                      .run = run};
