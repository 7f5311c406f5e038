#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), k = 0, digits = 0, checksum = 0;
    mpz_t q, r, t, d, e;
    mpz_inits(q, r, t, d, e, NULL);
    mpz_set_ui(q, 1);
    mpz_set_ui(t, 1);
    while (digits < n) {
        int64_t m = 2 * ++k + 1;
        mpz_addmul_ui(r, q, 2);
        mpz_mul_ui(r, r, m);
        mpz_mul_ui(t, t, m);
        mpz_mul_ui(q, q, k);
        mpz_mul_ui(d, q, 3);
        mpz_add(d, d, r);
        mpz_add(e, d, q);
        mpz_tdiv_q(d, d, t);
        mpz_tdiv_q(e, e, t);
        if (mpz_cmp(d, e) == 0) {
            checksum = (checksum * 10 + mpz_get_ui(d)) % 1000000007;
            digits++;
            mpz_submul_ui(r, t, mpz_get_ui(d));
            mpz_mul_ui(r, r, 10);
            mpz_mul_ui(q, q, 10);
        }
    }
    print_int(checksum);
}
