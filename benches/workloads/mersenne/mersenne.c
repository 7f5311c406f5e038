#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int();
    mpz_t m, s;
    mpz_init_set_ui(m, 1);
    mpz_init_set_ui(s, 4);
    for (int64_t i = 0; i < n; i++) mpz_mul_ui(m, m, 2);
    mpz_sub_ui(m, m, 1);
    for (int64_t i = 2; i < n; i++) {
        mpz_mul(s, s, s);
        mpz_sub_ui(s, s, 2);
        mpz_tdiv_r(s, s, m);
    }
    print_int(mpz_tdiv_ui(s, 1000000007));
}
