#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), passed = 0;
    mpz_t m, b, e, r;
    mpz_inits(b, e, r, NULL);
    mpz_init_set_str(m, "115792089237316195423570985008687907853269984665640564039457584007913129600001", 10);
    for (; n > 0; n--, mpz_add_ui(m, m, 2)) {
        mpz_set_ui(b, 3);
        mpz_sub_ui(e, m, 1);
        mpz_set_ui(r, 1);
        for (; mpz_sgn(e) > 0; mpz_tdiv_q_2exp(e, e, 1)) {
            if (mpz_odd_p(e)) {
                mpz_mul(r, r, b);
                mpz_tdiv_r(r, r, m);
            }
            mpz_mul(b, b, b);
            mpz_tdiv_r(b, b, m);
        }
        passed += mpz_cmp_ui(r, 1) == 0;
    }
    print_int(passed);
}
