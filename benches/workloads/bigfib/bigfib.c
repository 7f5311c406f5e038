#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int();
    mpz_t a, b, t;
    mpz_inits(a, b, t, NULL);
    mpz_set_ui(b, 1);
    for (int64_t i = 0; i < n; i++) {
        mpz_add(t, a, b);
        mpz_swap(a, b);
        mpz_swap(b, t);
    }
    print_int(mpz_tdiv_ui(a, 1000000007));
}
