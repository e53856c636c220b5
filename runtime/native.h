/* Compiles a changed rule, or a protocol of your own, for the runtime. docs/own-collectors.md has the whole
 * story:
 *
 *     #define QS_COLLECTOR weighted
 *     #include "runtime/native.h"
 *     #include "weighted.c"
 *
 * That defines `const qs_rt_source weighted`. This header comes first, and gives the names of
 * model/reference.h, model/marks.h and model/actions.h their meaning on real actors. Properties compile too,
 * and are never called. */
#ifndef QS_RUNTIME_NATIVE_H
#define QS_RUNTIME_NATIVE_H

#ifdef QS_MODEL_HOST_H
#error "runtime/native.h must come before the protocol's source"
#endif
#define QS_HOST_PROVIDED

#include "model/repeat.h"
#include "runtime/runtime.h"

typedef qs_rt_context qs_host;

#include "runtime/native_calls.h"

/* An optimised run keeps no set for what the program holds, and finds it only if a rule reads it. */
static inline const qs_map *qs_native_filled(const qs_map *map)
{
    if (__builtin_expect(map->bytes == QS_NATIVE_UNFILLED, 0))
        qs_native_fill((qs_map *)map);
    return map;
}

#undef QS_EACH
#undef QS_MEMBERS
/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types and new names. */
#define QS_EACH(type, entry, map) QS_EACH_ENTRY(type, entry, qs_native_filled(map))
#define QS_MEMBERS(member, set) QS_EACH_MEMBER(member, qs_native_filled(set))
/* NOLINTEND(bugprone-macro-parentheses) */
#define qs_size(map) ((size_t)qs_native_filled(map)->count)

#define QS_REQUIRE(host, condition, reason)                                                                  \
    do {                                                                                                     \
        if (!(condition))                                                                                    \
            return qs_refuse(host, reason);                                                                  \
    } while (0)
#define QS_EXPECT(host, condition, reason) QS_REQUIRE(host, !qs_native_expects(host) || (condition), reason)
#define QS_EFFECT(host) (void)(host)
#define qs_probing(host) ((void)(host), false)
#define qs_witness(host, witness) ((void)(host), (void)(witness))
#define qs_service(host) ((void)(host), QS_SERVICE)
#define qs_free_owned(host, actor) ((void)(host), (void)(actor))
#define qs_has(set, member) (qs_map_get(set, sizeof(qs_ref), member) != NULL)
#define qs_remove(host, set, member) qs_map_erase(host, set, sizeof(qs_ref), member)
typedef qs_native_marks qs_marks;

/* The library has both hosts, so this one's functions have other names. */
#define qs_map_position qs_native_map_position
#define qs_map_get qs_native_map_get
#define qs_map_put qs_native_map_put
#define qs_map_erase qs_native_map_erase
#define qs_map_copy qs_native_map_copy
#define qs_clear qs_native_clear
#define qs_add qs_native_add
#define qs_push qs_native_push
#define qs_stack_clear qs_native_stack_clear
#define qs_refuse qs_native_refuse
#define qs_self qs_native_self
#define qs_queue_looks_empty qs_native_queue_looks_empty
#define qs_bound qs_native_bound
#define qs_variant qs_native_variant
#define qs_models_program qs_native_models_program
#define qs_give_way qs_native_give_way
#define qs_send qs_native_send
#define qs_spawn qs_native_spawn
#define qs_spawned_state qs_native_spawned_state
#define qs_collect qs_native_collect
#define qs_mint qs_native_mint
#define qs_new_object qs_native_new_object
#define qs_owner qs_native_owner
#define qs_is_freed qs_native_is_freed
#define qs_push_references qs_native_push_references
#define qs_push_owned qs_native_push_owned
#define qs_free_object qs_native_free_object
#define qs_is_frozen qs_native_is_frozen
#define qs_references qs_native_references
#define qs_link qs_native_link
#define qs_unlink qs_native_unlink
#define qs_freeze qs_native_freeze
#define qs_unshared qs_native_unshared
#define qs_mark qs_native_mark
#define qs_is_marked qs_native_is_marked
#define qs_clear_marks qs_native_clear_marks
#define qs_has_unmarked qs_native_has_unmarked
#define qs_free_unmarked qs_native_free_unmarked
#define qs_push_interior qs_native_push_interior
#define qs_push_frontier qs_native_push_frontier
#define qs_roots_reach qs_native_roots_reach
#define qs_pick qs_native_pick
#define qs_pick_subset qs_native_pick_subset
#define qs_pick_below qs_native_pick_below
#define qs_map_keys qs_native_map_keys
#define qs_any_will_do qs_native_any_will_do
#define qs_refute qs_native_refute
#define qs_name qs_native_name
#define qs_set_name qs_native_set_name
#define qs_message_name qs_native_message_name
#define qs_format qs_native_format
#define qs_scratch qs_native_scratch
#define qs_disable qs_native_disable
#define qs_pick_int qs_native_pick_int
#define qs_pick_bool qs_native_pick_bool
#define qs_pick_actor qs_native_pick_actor
#define qs_pick_node qs_native_pick_node
#define qs_pick_enum qs_native_pick_enum
#define qs_pick_element qs_native_pick_element
#define qs_pick_elements qs_native_pick_elements
#define qs_send_message qs_native_send_message
#define qs_state_as qs_native_state_as
#define qs_shared_as qs_native_shared_as
#define qs_message_as qs_native_message_as
#define qs_actor_count qs_native_actor_count
#define qs_node_count qs_native_node_count
#define qs_address qs_native_address
#define qs_value qs_native_value
#define qs_is_variant qs_native_is_variant
#define qs_observe qs_native_observe
#define qs_in_flight_to qs_native_in_flight_to
#define qs_insert qs_native_insert
#define qs_delete qs_native_delete
#define qs_delete_at qs_native_delete_at
#define qs_edit_at qs_native_edit_at
#define qs_record_clone qs_native_record_clone
#define mac_pick_cycle qs_native_mac_pick_cycle
#define mac_choose_collect qs_native_mac_choose_collect
#define orca_choose_load qs_native_orca_choose_load
#define orca_choose_drop qs_native_orca_choose_drop
#define orca_choose_object qs_native_orca_choose_object
#define orca_choose_link qs_native_orca_choose_link
#define orca_choose_unlink qs_native_orca_choose_unlink
#define orca_choose_send qs_native_orca_choose_send

/* By this the runtime knows a declaration that was compiled for it. */
#define QS_FIRST_ORDER QS_NATIVE_ORDER

#ifdef QS_COLLECTOR
/* Each collector has names of its own, so that a program can link several. */
#define qs_exported_spec QS_PASTE(QS_COLLECTOR, _spec)
#define qs_exported_version QS_PASTE(QS_COLLECTOR, _version)
#define qs_exported_acts QS_PASTE(QS_COLLECTOR, _acts)
#define QS_QUOTED(name) #name
#define QS_SECTION_OF(name) "qs_declarations_" QS_QUOTED(name)
#define QS_DECLARATIONS_SECTION QS_SECTION_OF(QS_COLLECTOR)
#define QS_RUNS(...) const qs_acts qs_exported_acts = {__VA_ARGS__}

__attribute__((visibility("default"))) const struct qs_spec *qs_exported_spec(qs_error *error);
__attribute__((weak, visibility("hidden"))) extern const struct qs_acts qs_exported_acts;
__attribute__((weak, visibility("default")))
const qs_rt_source QS_COLLECTOR = {QS_RT_SOURCE_VERSION, qs_exported_spec, &qs_exported_acts};
#endif

#endif
