/* How every part of the library reports failure: a function returns false or NULL, and fills a qs_error. */
#ifndef QS_MODEL_ERROR_H
#define QS_MODEL_ERROR_H

#include <stdarg.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

#define QS_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef enum qs_cause {
    QS_OK,
    QS_BAD_INPUT, /* the user's options, file or protocol */
    QS_PAST_LIMIT,
    QS_NO_MEMORY,
    QS_IO_FAILED,
    QS_INTERNAL, /* two parts of Quiesce disagree */
} qs_cause;

typedef struct qs_error {
    qs_cause cause;
    char message[2048];
} qs_error;

void qs_error_set(qs_error *error, qs_cause cause, const char *format, ...) QS_PRINTF(3, 4);
void qs_error_format(qs_error *error, qs_cause cause, const char *format, va_list arguments) QS_PRINTF(3, 0);

/* Puts "PLACE: " before the message, as in "run.script:12: ...". */
void qs_error_locate(qs_error *error, const char *format, ...) QS_PRINTF(2, 3);

/* Both are false, so that a caller can `return QS_FAIL(...)`. */
#define QS_FAIL(error, cause, ...) (qs_error_set(error, cause, __VA_ARGS__), false)
#define QS_FAIL_MEMORY(error) QS_FAIL(error, QS_NO_MEMORY, "out of memory")

#ifdef __cplusplus
}
#endif

#endif
