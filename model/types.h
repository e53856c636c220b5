/* Declaring a type and its shape together, so that they cannot disagree. docs/own-protocols.md has examples.
 *
 * A type T comes with five names. T_shape describes a whole T. The other four are what a field of type T has
 * as its `type`, `entry` and `names`, and the shape of T as an entry of a map. */
#ifndef QS_MODEL_TYPES_H
#define QS_MODEL_TYPES_H

#include "model/protocol.h"
#include "model/repeat.h"

#define QS_MAYBE_UNUSED __attribute__((unused))

/* The types that need no declaration are these two, qs_int, qs_ref, qs_set and qs_serial. */
typedef qs_int qs_bool;
typedef qs_map qs_counts;
typedef qs_int qs_serial;

extern const qs_record qs_int_shape, qs_bool_shape, qs_ref_shape, qs_set_shape, qs_counts_shape,
    qs_serial_shape;
#define qs_int_qs_type QS_INT
#define qs_bool_qs_type QS_BOOL
#define qs_ref_qs_type QS_REF
#define qs_set_qs_type QS_SET
#define qs_counts_qs_type QS_COUNTS
#define qs_serial_qs_type QS_SERIAL
#define qs_int_qs_names NULL
#define qs_bool_qs_names NULL
#define qs_ref_qs_names NULL
#define qs_set_qs_names NULL
#define qs_counts_qs_names NULL
#define qs_serial_qs_names NULL

/* These stand where a member's type does. T is a type's name. */
#define QS_OPTIONAL(T) (OPTIONAL, T, 0)        /* has `is_set` and `value` */
#define QS_ARRAY(T, length) (ARRAY, T, length) /* is a C array */
#define QS_SEQUENCE(T) (SEQUENCE, T, 0) /* these three have `count` and `items`; see model/collections.h */
#define QS_SET_OF(T) (SET, T, 0)
#define QS_BAG_OF(T) (BAG, T, 0)
#define QS_MAP_OF(T) (MAP, T, 0) /* a qs_map of the struct T, whose first member is its qs_ref key */

/* A predicate that ends without a `return` would give any answer, and so perhaps a wrong "holds". Sources of
 * interface 1 must keep compiling, so this is set by the declarations of interface 2 and not by a flag. */
#define QS_REQUIRE_RETURNS _Pragma("GCC diagnostic error \"-Wreturn-type\"")

/* NOLINTBEGIN(bugprone-macro-parentheses): the parameters are types and new names. */

/* QS_STRUCT(actor, (qs_int, count), (QS_SEQUENCE(qs_ref), log)). A member may have qs_field_flags as a third
 * element. */
#define QS_STRUCT(T, ...)                                                                                    \
    QS_REQUIRE_RETURNS                                                                                       \
    typedef struct T {                                                                                       \
        QS_FOR_EACH_ARGUMENT(QS_MEMBER_DECLARATION, T, __VA_ARGS__)                                          \
    } T;                                                                                                     \
    QS_MAYBE_UNUSED static const qs_field T##_qs_fields[] = {                                                \
        QS_FOR_EACH_ARGUMENT(QS_MEMBER_FIELD, T, __VA_ARGS__){0}};                                           \
    QS_MAYBE_UNUSED static const qs_record T##_qs_entry = {sizeof(T), T##_qs_fields + 1};                    \
    QS_MAYBE_UNUSED static const char *const T##_qs_names[] = {NULL};                                        \
    QS_DESCRIBE_TYPE(T, QS_NESTED)

/* QS_ENUMERATION(colour, WHITE, BLACK) makes the type `colour`, and the constants WHITE and BLACK. */
#define QS_ENUMERATION(T, ...)                                                                               \
    typedef qs_int T;                                                                                        \
    enum { __VA_ARGS__ };                                                                                    \
    QS_MAYBE_UNUSED static const char *const T##_qs_names[] = {                                              \
        QS_FOR_EACH_ARGUMENT(QS_CONSTANT_NAME, T, __VA_ARGS__) NULL};                                        \
    QS_MAYBE_UNUSED static const qs_field T##_qs_fields[] = {                                                \
        {"", 0, QS_ENUM, QS_IS_DECLARED, NULL, T##_qs_names}, {0}};                                          \
    QS_DESCRIBE_TYPE(T, QS_ENUM)

/* QS_TYPEDEF(log, QS_SEQUENCE(qs_ref)) names a type, so that it can be assigned, passed or nested. */
#define QS_TYPEDEF(T, type)                                                                                  \
    typedef QS_MEMBER_DECLARATION(T, (type, T)) QS_MAYBE_UNUSED static const qs_field T##_qs_fields[] = {    \
        QS_APPLY(QS_FIELD_AT, "", 0, 0, QS_NORMAL_TYPE(type)){0}};                                           \
    QS_MAYBE_UNUSED static const char *const T##_qs_names[] = {NULL};                                        \
    QS_DESCRIBE_TYPE(T, QS_NESTED)

/* The rest is the machinery of those three. */

#define QS_DESCRIBE_TYPE(T, kind)                                                                            \
    QS_MAYBE_UNUSED static const qs_record T##_shape = {sizeof(T), T##_qs_fields};                           \
    enum { T##_qs_type = kind }
#define QS_CONSTANT_NAME(T, constant) #constant,

/* A type, as the three arguments `form, T, length`. A plain name has the form PLAIN. */
#define QS_NORMAL_TYPE(type) QS_PASTE(QS_NORMAL_, QS_SECOND(QS_IN_BRACKETS type, NAME, ))(type)
#define QS_IN_BRACKETS(...) ~, FORM
#define QS_SECOND(...) QS_SECOND_EXPANDED(__VA_ARGS__)
#define QS_SECOND_EXPANDED(first, second, ...) second
#define QS_NORMAL_NAME(T) PLAIN, T, 0
#define QS_NORMAL_FORM(type) QS_UNBRACKETED type
#define QS_UNBRACKETED(...) __VA_ARGS__
#define QS_APPLY(macro, ...) macro(__VA_ARGS__)
#define QS_APPLY_TO_MEMBER(macro, ...) macro(__VA_ARGS__)

#define QS_MEMBER_DECLARATION(owner, member) QS_APPLY_TO_MEMBER(QS_DECLARE_MEMBER, QS_UNBRACKETED member, 0)
#define QS_DECLARE_MEMBER(type, name, ...) QS_APPLY(QS_DECLARE_IN_FORM, name, QS_NORMAL_TYPE(type));
#define QS_DECLARE_IN_FORM(name, form, T, length) QS_DECLARE_##form(T, length, name)
#define QS_DECLARE_PLAIN(T, length, name) T name
#define QS_DECLARE_OPTIONAL(T, length, name)                                                                 \
    struct {                                                                                                 \
        qs_bool is_set;                                                                                      \
        T value;                                                                                             \
    } name
#define QS_DECLARE_ARRAY(T, length, name) T name[length]
#define QS_DECLARE_SEQUENCE(T, length, name) QS_COLLECTION(T, QS_SEQUENCE_OF_VALUES) name
#define QS_DECLARE_SET(T, length, name) QS_COLLECTION(T, QS_SET_OF_VALUES) name
#define QS_DECLARE_BAG(T, length, name) QS_COLLECTION(T, QS_BAG_OF_VALUES) name
#define QS_DECLARE_MAP(T, length, name) qs_map name
/* The type of `qs_form` tells a macro which kind of collection it has been given. */
#define QS_COLLECTION(T, kind)                                                                               \
    union {                                                                                                  \
        qs_map map;                                                                                          \
        struct {                                                                                             \
            const T *items;                                                                                  \
            uint32_t count;                                                                                  \
        };                                                                                                   \
        char (*qs_form)[kind];                                                                               \
    }

#define QS_MEMBER_FIELD(owner, member)                                                                       \
    QS_APPLY_TO_MEMBER(QS_DESCRIBE_MEMBER, owner, QS_UNBRACKETED member, 0, 0)
#define QS_DESCRIBE_MEMBER(owner, type, name, flags, ...)                                                    \
    QS_APPLY(QS_FIELD_AT, #name, offsetof(owner, name), flags, QS_NORMAL_TYPE(type))
#define QS_FIELD_AT(name, offset, flags, form, T, length)                                                    \
    {name,                                                                                                   \
     offset,                                                                                                 \
     QS_TYPE_OF_##form(T),                                                                                   \
     QS_IS_DECLARED | (flags) | (length) << QS_LENGTH_SHIFT,                                                 \
     QS_ENTRY_OF_##form(T),                                                                                  \
     T##_qs_names},
#define QS_TYPE_OF_PLAIN(T) (qs_type) T##_qs_type
#define QS_TYPE_OF_OPTIONAL(T) QS_OPTIONAL_VALUE
#define QS_TYPE_OF_ARRAY(T) QS_ARRAY_OF_VALUES
#define QS_TYPE_OF_SEQUENCE(T) QS_SEQUENCE_OF_VALUES
#define QS_TYPE_OF_SET(T) QS_SET_OF_VALUES
#define QS_TYPE_OF_BAG(T) QS_BAG_OF_VALUES
#define QS_TYPE_OF_MAP(T) QS_MAP
#define QS_ENTRY_OF_PLAIN(T) &T##_shape
#define QS_ENTRY_OF_OPTIONAL(T) &T##_shape
#define QS_ENTRY_OF_ARRAY(T) &T##_shape
#define QS_ENTRY_OF_SEQUENCE(T) &T##_shape
#define QS_ENTRY_OF_SET(T) &T##_shape
#define QS_ENTRY_OF_BAG(T) &T##_shape
#define QS_ENTRY_OF_MAP(T) &T##_qs_entry

/* NOLINTEND(bugprone-macro-parentheses) */

#endif
