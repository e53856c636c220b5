/* Sequences, sets and bags of any type; model/types.h declares them. Each has `count` and `items`, which may
 * only be read. A set or a bag is kept sorted, and a bag repeats an element as often as it holds it.
 *
 * In these macros T is the type of the elements. A value is a T, or the list that initialises one. */
#ifndef QS_MODEL_COLLECTIONS_H
#define QS_MODEL_COLLECTIONS_H

#include "model/types.h"

/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types and new names. */

/* Appends to a sequence, or adds to a set or a bag. It is false if a set had the value already. */
#define QS_INSERT(host, T, collection, ...)                                                                  \
    qs_insert(host, &(collection)->map, QS_KIND_OF(collection), &T##_shape,                                  \
              QS_ELEMENT(T, collection, __VA_ARGS__))
/* Removes the first copy of the value, and is false if there is none. */
#define QS_DELETE(host, T, collection, ...)                                                                  \
    qs_delete(host, &(collection)->map, &T##_shape, QS_ELEMENT(T, collection, __VA_ARGS__))
#define QS_DELETE_AT(host, collection, position)                                                             \
    qs_delete_at(host, &(collection)->map, sizeof *(collection)->items, position)
#define QS_CLEAR(host, collection) qs_clear(host, &(collection)->map)
/* How many copies of the value it holds. */
#define QS_COUNT(T, collection, ...)                                                                         \
    qs_copies_of(&(collection)->map, &T##_shape, QS_ELEMENT(T, collection, __VA_ARGS__))
/* A pointer through which an element of a sequence may be changed. It lasts until the sequence next changes.
 * A set or a bag must stay sorted, so its elements are deleted and inserted instead. */
#define QS_EDIT(host, T, collection, position)                                                               \
    __extension__({                                                                                          \
        _Static_assert(QS_KIND_OF(collection) == QS_SEQUENCE_OF_VALUES,                                      \
                       "QS_EDIT is for a sequence; in a set or a bag, use QS_DELETE and QS_INSERT");         \
        (T *)qs_edit_at(host, &(collection)->map, sizeof *QS_ELEMENT(T, collection, 0), position);           \
    })
/* Whether two variables of the type T have equal values. */
#define QS_EQUAL(T, left, right)                                                                             \
    qs_equal(&T##_shape, _Generic(&(left), T *: &(left), const T *: &(left)), _Generic(&(right), T *: &(right), const T *: &(right)))

/* Runs its body with each element of a collection or of a qs_set, as that was when the loop began. So the
 * body may change the collection. */
#define QS_FOR(element, collection)                                                                          \
    for (struct {                                                                                            \
             qs_map all;                                                                                     \
             uint32_t at;                                                                                    \
             bool is_in_body;                                                                                \
         } element##_loop = {*(const qs_map *)(const void *)(collection), 0, false};                         \
         !element##_loop.is_in_body && element##_loop.at < element##_loop.all.count; element##_loop.at++)    \
        for (QS_MAYBE_UNUSED QS_ELEMENT_TYPE(collection) element = ((QS_ELEMENT_TYPE(                        \
                 collection) *)(const void *)element##_loop.all.entries)[element##_loop.at];                 \
             (element##_loop.is_in_body = !element##_loop.is_in_body);)

/* The rest is the machinery of those. */

typedef struct qs_ref_items {
    const qs_ref *items;
} qs_ref_items;

#define QS_ELEMENT_TYPE(collection)                                                                          \
    __typeof__(*_Generic((collection), qs_set *: (qs_ref_items *)0, const qs_set *: (qs_ref_items *)0, default: (collection))->items)
#define QS_KIND_OF(collection) ((qs_type)sizeof *(collection)->qs_form)
/* It does not compile unless the collection is one of T. */
#define QS_ELEMENT(T, collection, ...) _Generic((collection)->items, const T * : (const T[1]){__VA_ARGS__})

/* NOLINTEND(bugprone-macro-parentheses) */

bool qs_insert(qs_host *host, qs_map *collection, qs_type kind, const qs_record *shape, const void *value);
bool qs_delete(qs_host *host, qs_map *collection, const qs_record *shape, const void *value);
void qs_delete_at(qs_host *host, qs_map *collection, size_t stride, size_t position);
void *qs_edit_at(qs_host *host, qs_map *collection, size_t stride, size_t position)
    __attribute__((returns_nonnull));
qs_int qs_copies_of(const qs_map *collection, const qs_record *shape, const void *value);
bool qs_equal(const qs_record *shape, const void *left, const void *right);

#endif
