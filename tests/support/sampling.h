/* AddressSanitizer makes a search several times as slow. So under it, a test that repeats the same code on
 * many models takes only some of them, and one whose point is its size is left to the other builds. */
#ifndef QS_TESTS_SUPPORT_SAMPLING_H
#define QS_TESTS_SUPPORT_SAMPLING_H

#ifdef __SANITIZE_ADDRESS__
enum { IS_UNDER_ASAN = 1 };
#else
enum { IS_UNDER_ASAN = 0 };
#endif

/* How far such a test goes from one case to the next. */
enum { CASE_STRIDE = IS_UNDER_ASAN ? 5 : 1 };

#endif
