#include "../bench.h"

int main(void) {
    int64_t n = read_int();
    uint64_t m = 2305843009213693000 + n % 1000 + 7, x = 2;
    for (int64_t i = 0; i < n; i++) x = ((unsigned __int128)x * x + 1) % m;
    print_int(x);
}
