/* AddressSanitizer makes a search several times as slow. So under it, a test that repeats the same code on
 * many models takes only some of them, and one whose point is its size is left to the other builds. */
#ifndef QS_TESTS_SUPPORT_SAMPLING_H
#define QS_TESTS_SUPPORT_SAMPLING_H

/* CASE_STRIDE is how far such a test goes from one case to the next. Criterion leaks for a test that is
 * disabled, so a large one is then not declared to it at all. */
#ifdef __SANITIZE_ADDRESS__
enum { CASE_STRIDE = 5 };
#define LARGE_TEST(suite, name) __attribute__((unused)) static void suite##_##name(void)
#else
enum { CASE_STRIDE = 1 };
#define LARGE_TEST(suite, name) Test(suite, name)
#endif

#endif
