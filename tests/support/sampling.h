/* A sanitizer makes a test several times as slow. So under one, a test that repeats the same code on
 * many models takes only some of them, and one whose point is its size is left to the release build. */
#ifndef QS_TESTS_SUPPORT_SAMPLING_H
#define QS_TESTS_SUPPORT_SAMPLING_H

/* CASE_STRIDE is how far such a test goes from one case to the next. A LARGE_TEST is compiled, but not run.
 */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
enum { CASE_STRIDE = 5 };
#define LARGE_TEST(suite, name) __attribute__((unused)) static void suite##_##name(void)
#else
enum { CASE_STRIDE = 1 };
#define LARGE_TEST(suite, name) Test(suite, name)
#endif

#endif
