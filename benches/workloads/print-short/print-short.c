/* Prints n, and then n numbers of up to 4 digits, half of them negative. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), x = 0;
    print_int(n);
    for (; n > 0; n--) {
        x += 12361;
        if (x > 9999) x -= 19999;
        print_int(x);
    }
}
