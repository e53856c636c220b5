/* Each gives bytes to one reader, and is true if they were accepted. */
#ifndef QS_TESTS_FUZZ_TARGETS_H
#define QS_TESTS_FUZZ_TARGETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool fuzz_log(const uint8_t *bytes, size_t length);
bool fuzz_script(const uint8_t *bytes, size_t length);
bool fuzz_configuration(const uint8_t *bytes, size_t length);
/* A store's file, or else a trace as JSON, which is first stored. It writes in the current folder. */
bool fuzz_store(const uint8_t *bytes, size_t length);
/* The sums are made right first, so that damage gets past them. It writes in the current folder. */
bool fuzz_checkpoint(const uint8_t *bytes, size_t length);
bool fuzz_dot(const uint8_t *bytes, size_t length);

#endif
