/* Counts the odd numbers below n that pass the Miller-Rabin test to base 2, and to bases 2 and 3. */
#include <stdbool.h>

#include "../bench.h"

static int64_t times(int64_t m, int64_t a, int64_t b) {
    return MUL(a, b) % m;
}

static int64_t power(int64_t m, int64_t base, int64_t exponent) {
    int64_t product = 1, square = base;
    while (exponent > 0) {
        if (exponent % 2 == 1) product = times(m, product, square);
        square = times(m, square, square);
        exponent = exponent / 2;
    }
    return product;
}

static bool passes(int64_t m, int64_t base) {
    int64_t odd = SUB(m, 1), twos = 0;
    while (odd % 2 == 0) {
        odd = odd / 2;
        twos = ADD(twos, 1);
    }
    int64_t x = power(m, base, odd);
    if (x == 1) return true;
    while (twos > 0) {
        if (x == SUB(m, 1)) return true;
        x = times(m, x, x);
        twos = SUB(twos, 1);
    }
    return false;
}

int main(void) {
    int64_t n = read_int(), once = 0, twice = 0;
    for (int64_t candidate = 5; candidate < n; candidate = ADD(candidate, 2)) {
        if (passes(candidate, 2)) {
            once = ADD(once, 1);
            if (passes(candidate, 3)) twice = ADD(twice, 1);
        }
    }
    print_int(once);
    print_int(twice);
}
