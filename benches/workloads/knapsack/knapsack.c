/* The most valuable choice among n items that fits in a knapsack, by trying each item in and out. */
#include "../bench.h"

static int64_t weight(int64_t item) {
    return ADD(MUL(item, 37) % 23, 5);
}

static int64_t worth(int64_t item) {
    return ADD(MUL(item, 53) % 41, 10);
}

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static int64_t best(int64_t items, int64_t room) {
    if (items == 0) return 0;
    int64_t without = best(SUB(items, 1), room);
    if (weight(items) > room) return without;
    return larger(without, ADD(worth(items), best(SUB(items, 1), SUB(room, weight(items)))));
}

int main(void) {
    int64_t n = read_int();
    print_int(best(n, MUL(8, n)));
}
