/* The library's side of runtime/native.h, which includes this file. model/reference.h and model/marks.h say
 * what each function does. */
#ifndef QS_RUNTIME_NATIVE_CALLS_H
#define QS_RUNTIME_NATIVE_CALLS_H

#include "model/map.h"
#include "runtime/runtime.h"

/* Values of a map's `bytes` that no room has. */
enum { QS_NATIVE_SORTED = 1, QS_NATIVE_UNFILLED = 2 };
enum { QS_NATIVE_ORDER = 1 << 20 };

typedef struct qs_native_marks {
    bool are_read;
} qs_native_marks;

void qs_native_fill(qs_map *map);
size_t qs_native_map_position(const qs_map *map, size_t stride, qs_ref key);
void *qs_native_map_get(const qs_map *map, size_t stride, qs_ref key);
void *qs_native_map_put(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key)
    __attribute__((returns_nonnull));
void qs_native_map_erase(qs_rt_context *host, qs_map *map, size_t stride, qs_ref key);
qs_map qs_native_map_copy(qs_rt_context *host, const qs_map *map, size_t stride);
void qs_native_clear(qs_rt_context *host, qs_map *map);
bool qs_native_add(qs_rt_context *host, qs_set *set, qs_ref member);
void qs_native_push(qs_rt_context *host, qs_stack *stack, qs_ref item);
void qs_native_stack_clear(qs_rt_context *host, qs_stack *stack);

bool qs_native_refuse(qs_rt_context *host, const char *reason);
bool qs_native_expects(const qs_rt_context *host);
qs_ref qs_native_self(const qs_rt_context *host);
bool qs_native_queue_looks_empty(const qs_rt_context *host);
qs_int qs_native_bound(const qs_rt_context *host, int bound);
bool qs_native_variant(const qs_rt_context *host, int variant);
bool qs_native_models_program(const qs_rt_context *host);
void qs_native_give_way(qs_rt_context *host);
void qs_native_send(qs_rt_context *host, qs_ref to, const void *message);
qs_ref qs_native_spawn(qs_rt_context *host);
void *qs_native_spawned_state(qs_rt_context *host, qs_ref child) __attribute__((returns_nonnull));
void qs_native_collect(qs_rt_context *host, qs_ref actor);
qs_ref qs_native_mint(qs_rt_context *host, qs_int *serial);

qs_ref qs_native_new_object(qs_rt_context *host);
qs_ref qs_native_owner(const qs_rt_context *host, qs_ref address);
bool qs_native_is_freed(const qs_rt_context *host, qs_ref object);
void qs_native_push_references(qs_rt_context *host, qs_stack *stack, qs_ref object);
void qs_native_push_owned(qs_rt_context *host, qs_stack *stack);
void qs_native_free_object(qs_rt_context *host, qs_ref object);
bool qs_native_is_frozen(const qs_rt_context *host, qs_ref object);
const qs_set *qs_native_references(const qs_rt_context *host, qs_ref object);
void qs_native_link(qs_rt_context *host, qs_ref object, qs_ref address);
void qs_native_unlink(qs_rt_context *host, qs_ref object, qs_ref address);
void qs_native_freeze(qs_rt_context *host, qs_ref object);
bool qs_native_unshared(qs_rt_context *host, qs_ref object);

bool qs_native_mark(qs_rt_context *host, qs_native_marks *marks, qs_ref address);
bool qs_native_is_marked(const qs_rt_context *host, const qs_native_marks *marks, qs_ref address);
void qs_native_clear_marks(qs_rt_context *host, qs_native_marks *marks);
bool qs_native_has_unmarked(qs_rt_context *host, const qs_native_marks *marks);
void qs_native_free_unmarked(qs_rt_context *host, const qs_native_marks *marks);
void qs_native_push_interior(qs_rt_context *host, qs_stack *stack, qs_ref frozen);
void qs_native_push_frontier(qs_rt_context *host, qs_native_marks *marks, qs_stack *stack, qs_ref frozen);
bool qs_native_roots_reach(qs_rt_context *host, const qs_set *roots, qs_ref address);

#endif
