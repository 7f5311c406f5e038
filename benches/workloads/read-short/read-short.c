/* Reads n, and then n numbers. Prints their sum. */
#include "../bench.h"

int main(void) {
    int64_t sum = 0;
    for (int64_t n = read_int(); n > 0; n--) sum += read_int();
    print_int(sum);
}
