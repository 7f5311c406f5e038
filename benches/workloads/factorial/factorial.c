#include <gmp.h>
#include "../bench.h"

int main(void) {
    int64_t n = read_int();
    mpz_t f;
    mpz_init_set_ui(f, 1);
    for (int64_t i = 1; i <= n; i++) mpz_mul_ui(f, f, i);
    print_int(mpz_tdiv_ui(f, 1000000007));
}
