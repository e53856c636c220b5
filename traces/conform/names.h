/* The names that a log uses, numbered from 1. */
#ifndef QS_TRACES_CONFORM_NAMES_H
#define QS_TRACES_CONFORM_NAMES_H

#include "traces/conform/line.h"

typedef struct qs_log_name {
    const char *text;
    uint32_t length;
} qs_log_name;

/* Starts as {0}. The text of each name must outlive it. */
typedef struct qs_names {
    qs_log_name *names;
    uint32_t *slots;
    uint32_t count, room;
} qs_names;

/* 0 if it is unknown. */
uint32_t qs_names_find(const qs_names *names, const qs_item *string);
/* 0 if memory has run out. */
uint32_t qs_names_add(qs_names *names, const qs_item *string);
void qs_names_free(qs_names *names);

#endif
