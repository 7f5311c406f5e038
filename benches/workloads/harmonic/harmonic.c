/* 1 + 1/2 + ... + 1/n as a fraction that is kept in lowest terms, by Euclid's algorithm. */
#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int();
    mpz_t numerator, denominator, a, b;
    mpz_inits(numerator, a, b, NULL);
    mpz_init_set_ui(denominator, 1);
    for (int64_t k = 1; k <= n; k++) {
        mpz_mul_ui(numerator, numerator, k);
        mpz_add(numerator, numerator, denominator);
        mpz_mul_ui(denominator, denominator, k);
        mpz_set(a, numerator);
        mpz_set(b, denominator);
        while (mpz_sgn(b) != 0) {
            mpz_tdiv_r(a, a, b);
            mpz_swap(a, b);
        }
        mpz_divexact(numerator, numerator, a);
        mpz_divexact(denominator, denominator, a);
    }
    print_int(mpz_tdiv_ui(numerator, 1000000007));
    print_int(mpz_tdiv_ui(denominator, 1000000007));
}
