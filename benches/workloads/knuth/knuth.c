#include "../bench.h"

int main(void) {
    int64_t n = read_int(), low = 0;
    uint64_t x = 1;
    for (int64_t i = 0; i < n; i++) {
        x = x * 6364136223846793005u + 1442695040888963407u;
        low += x >> 60 < 3;
    }
    print_int(low);
}
