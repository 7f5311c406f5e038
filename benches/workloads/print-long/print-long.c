/* Prints n, and then n numbers of up to 18 digits, half of them negative. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), x = 0;
    print_int(n);
    for (; n > 0; n--) {
        x += 1236067977499789696;
        if (x > 999999999999999999) x -= 1999999999999999999;
        print_int(x);
    }
}
