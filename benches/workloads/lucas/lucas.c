/* Fibonacci's test of primality on n odd numbers from 10^18 on. */
#include "../bench.h"

typedef unsigned __int128 wide;

static void fibonacci(uint64_t k, uint64_t m, uint64_t *first, uint64_t *second) {
    uint64_t bit = 1, a = 0, b = 1;
    while (bit * 2 <= k) bit *= 2;
    for (; bit > 0; bit /= 2) {
        uint64_t even = (wide)a * (2 * b + m - a) % m;
        uint64_t odd = ((wide)a * a + (wide)b * b) % m;
        if (k >= bit) {
            k -= bit;
            a = odd;
            b = (even + odd) % m;
        } else {
            a = even;
            b = odd;
        }
    }
    *first = a;
    *second = b;
}

int main(void) {
    uint64_t candidate = 1000000000000000001, passed = 0, last = 0, a, b;
    for (int64_t n = read_int(); n > 0; n--, candidate += 2) {
        fibonacci(candidate, candidate, &a, &b);
        if (b == 0 || a == b) {
            passed++;
            last = candidate;
        }
    }
    print_int(passed);
    print_int(last);
}
