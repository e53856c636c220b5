/* All that a protocol of your own needs. docs/tutorial.md builds one, and docs/own-protocols.md is the
 * reference. */
#ifndef QS_QUIESCE_H
#define QS_QUIESCE_H

#include "model/actions.h"
#include "model/acts.h"
#include "model/change.h"
#include "model/reducible.h"
#include "model/step.h"
#include "model/value.h"

/* The two names that the loader looks up. It reads the version before it calls anything. */
#define QS_EXPORTED __attribute__((visibility("default")))
QS_EXPORTED extern const int qs_exported_version;
QS_EXPORTED const qs_spec *qs_exported_spec(qs_error *error);

/* Makes all the declarations of this plug-in its protocol. The arguments initialise a qs_definition. */
#define QS_EXPORT_PROTOCOL(...)                                                                              \
    static const qs_definition qs_exported_definition = {__VA_ARGS__};                                       \
    extern const qs_declaration *const qs_first_declaration[] __asm__("__start_" QS_DECLARATIONS_SECTION)    \
        QS_IN_THIS_FILE;                                                                                     \
    extern const qs_declaration *const qs_declarations_end[] __asm__("__stop_" QS_DECLARATIONS_SECTION)      \
        QS_IN_THIS_FILE;                                                                                     \
    __attribute__((used,                                                                                     \
                   section(QS_DECLARATIONS_SECTION))) static const qs_declaration *const qs_no_declaration = \
        NULL;                                                                                                \
    const qs_spec *qs_exported_spec(qs_error *error)                                                         \
    {                                                                                                        \
        static const qs_spec *defined;                                                                       \
        if (!defined)                                                                                        \
            defined = qs_define(&qs_exported_definition, qs_first_declaration, qs_declarations_end, error);  \
        return defined;                                                                                      \
    }                                                                                                        \
    const int qs_exported_version = QS_INTERFACE_2
#define QS_IN_THIS_FILE __attribute__((visibility("hidden")))

/* The rest is interface 1. This makes a qs_spec the protocol of this file. */
#define QS_EXPORT(spec)                                                                                      \
    const qs_spec *qs_exported_spec(qs_error *error)                                                         \
    {                                                                                                        \
        (void)error;                                                                                         \
        return &(spec);                                                                                      \
    }                                                                                                        \
    const int qs_exported_version = QS_INTERFACE_VERSION

/* Makes a changed copy of `base` the protocol of this file. The other arguments initialise a qs_change. */
#define QS_EXPORT_CHANGE(base, ...)                                                                          \
    const qs_spec *qs_exported_spec(qs_error *error)                                                         \
    {                                                                                                        \
        static qs_changed changed;                                                                           \
        return qs_change_spec(&(base), &(const qs_change){__VA_ARGS__}, &changed, error);                    \
    }                                                                                                        \
    const int qs_exported_version = QS_INTERFACE_VERSION

#endif
