/* gcd.c with its outer loop spread by OpenMP. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), total = 0;
#pragma omp parallel for schedule(dynamic, 4) reduction(+ : total)
    for (int64_t i = 1; i <= n; i++) {
        for (int64_t j = 1; j <= n; j = ADD(j, 1)) {
            int64_t a = i, b = j;
            while (b != 0) {
                int64_t r = a % b;
                a = b;
                b = r;
            }
            total = ADD(total, a);
        }
    }
    print_int(total);
}
