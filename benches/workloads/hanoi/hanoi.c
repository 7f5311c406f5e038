/* The towers of Hanoi with n discs: the moves to the right, and the sum of weight times distance. */
#include "../bench.h"

static int64_t rightward, work;

static void carry(int64_t disc, int64_t source, int64_t target) {
    if (source < target) {
        rightward = ADD(rightward, 1);
        work = ADD(work, MUL(disc, SUB(target, source)));
    } else {
        work = ADD(work, MUL(disc, SUB(source, target)));
    }
}

static void move(int64_t discs, int64_t source, int64_t target, int64_t spare) {
    if (discs <= 0) return;
    move(SUB(discs, 1), source, spare, target);
    carry(discs, source, target);
    move(SUB(discs, 1), spare, target, source);
}

int main(void) {
    move(read_int(), 1, 3, 2);
    print_int(rightward);
    print_int(work);
}
