/* A whole configuration as JSON; docs/formats.md has the form. */
#ifndef QS_TRACES_CONFIGURATION_H
#define QS_TRACES_CONFIGURATION_H

#include "model/world.h"
#include "traces/json.h"

enum { QS_CONFIGURATION_VERSION = 1, QS_LARGEST_CONFIGURATION = 16 << 20 };

json_t *qs_configuration_json(const qs_world *world, qs_error *error);
/* The types of the fields of states, messages and objects. */
json_t *qs_shapes_json(const qs_protocol *protocol, qs_error *error);
/* NULL if memory ran out. */
json_t *qs_ref_json(const qs_protocol *protocol, qs_ref ref);

/* Each raises those of the model's budgets that were not set, if the configuration has used more. */
qs_world *qs_configuration_from_json(qs_model *model, const json_t *json, qs_error *error);
/* `name` and `first_line` place the text, for errors. */
qs_world *qs_configuration_parse(qs_model *model, const char *text, const char *name, size_t first_line,
                                 qs_error *error);
qs_world *qs_configuration_read(qs_model *model, const char *path, qs_error *error);

#endif
