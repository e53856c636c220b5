/* A list whose members hold their own links, and can leave it in constant time. */
#ifndef QS_RUNTIME_MEMORY_LIST_H
#define QS_RUNTIME_MEMORY_LIST_H

#include <stddef.h>

typedef struct qs_rt_link {
    struct qs_rt_link *next, **from; /* `from` is NULL while it is in no list */
} qs_rt_link;

static inline void qs_rt_list_add(qs_rt_link **list, qs_rt_link *link)
{
    *link = (qs_rt_link){*list, list};
    if (*list)
        (*list)->from = &link->next;
    *list = link;
}

static inline void qs_rt_list_remove(qs_rt_link *link)
{
    if (!link->from)
        return;
    *link->from = link->next;
    if (link->next)
        link->next->from = link->from;
    link->from = NULL;
}

#endif
