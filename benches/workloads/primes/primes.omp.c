/* primes.c with its outer loop spread by OpenMP. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), count = 0;
#pragma omp parallel for schedule(dynamic, 1024) reduction(+ : count)
    for (int64_t i = 2; i < n; i++) {
        int64_t d = 2;
        while (MUL(d, d) <= i && i % d != 0) d = ADD(d, 1);
        if (MUL(d, d) > i) count = ADD(count, 1);
    }
    print_int(count);
}
