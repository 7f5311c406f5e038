#include "../bench.h"

static int64_t ack(int64_t m, int64_t n) {
    if (m == 0) return ADD(n, 1);
    if (n == 0) return ack(SUB(m, 1), 1);
    return ack(SUB(m, 1), ack(m, SUB(n, 1)));
}

int main(void) { print_int(ack(3, read_int())); }
