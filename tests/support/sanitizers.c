/* Lets Criterion start under ThreadSanitizer. Criterion shares memory with its workers at an address that it
 * draws with rand_r, in 16 MiB steps from 0x200000000000, and nearly all of those are the sanitizer's own.
 * This draws only from the 256 GiB at 0x550000000000, which the sanitizer leaves to the program. */
#if defined(__SANITIZE_THREAD__) && defined(__x86_64__)
#include <stdlib.h>

int rand_r(unsigned *seed)
{
    *seed = *seed * 1103515245U + 12345U;
    return 0x350000 + (int)(*seed >> 18);
}
#endif

typedef int sanitizers_is_not_empty;
