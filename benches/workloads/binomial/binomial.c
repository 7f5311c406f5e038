#include "../bench.h"

static int64_t choose(int64_t n, int64_t k) {
    if (k == 0 || k == n) return 1;
    return ADD(choose(SUB(n, 1), SUB(k, 1)), choose(SUB(n, 1), k));
}

int main(void) {
    int64_t n = read_int();
    print_int(choose(n, n / 2));
}
