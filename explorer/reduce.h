#include "explorer/vector.h"
static inline void qs_forget_dead_state(qs_worker *w, qs_commons *c, qs_ref s, qs_process *p)
{
    (void)w, (void)c, (void)s, (void)p;
}
static inline void qs_forget_all_dead_state(qs_worker *w, qs_vector *v)
{
    (void)w, (void)v;
}
static inline void qs_canonicalise(qs_worker *w, qs_vector *v)
{
    (void)w, (void)v;
}
static inline void qs_keep_ample_moves(qs_worker *w, const qs_vector *v)
{
    (void)w, (void)v;
}
