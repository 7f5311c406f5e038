#include "../bench.h"

int main(void) {
    int64_t n = read_int(), x = 1;
    __int128 s = 0;
    for (int64_t i = 0; i < n; i++) {
        x = (x * 1103515245 + 12345) % 2147483648;
        s += x * x;
    }
    print_int(s % 1000000007);
}
