/* Adds 196 to its own digits reversed, and so on, n times or until a palindrome appears. */
#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t digits = 0;
    mpz_t x, rest, reversed;
    mpz_inits(rest, reversed, NULL);
    mpz_init_set_ui(x, 196);
    for (int64_t n = read_int(); n > 0; n--) {
        mpz_set(rest, x);
        mpz_set_ui(reversed, 0);
        for (digits = 0; mpz_sgn(rest) > 0; digits++) {
            mpz_mul_ui(reversed, reversed, 10);
            mpz_add_ui(reversed, reversed, mpz_tdiv_q_ui(rest, rest, 10));
        }
        if (mpz_cmp(reversed, x) == 0) break;
        mpz_add(x, x, reversed);
    }
    print_int(digits);
    print_int(mpz_tdiv_ui(x, 1000000007));
}
