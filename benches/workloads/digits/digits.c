/* Counts the palindromes, the Luhn numbers and the multiples of their digit sum below n. */
#include "../bench.h"

int main(void) {
    int64_t n = read_int(), palindromes = 0, valid = 0, harshad = 0;
    for (int64_t i = 1; i < n; i = ADD(i, 1)) {
        int64_t rest = i, reversed = 0, sum = 0, luhn = 0, doubled = 0;
        while (rest > 0) {
            int64_t digit = rest % 10;
            rest = rest / 10;
            reversed = ADD(MUL(reversed, 10), digit);
            sum = ADD(sum, digit);
            if (doubled == 0) luhn = ADD(luhn, digit);
            else if (digit < 5) luhn = ADD(luhn, MUL(2, digit));
            else luhn = SUB(ADD(luhn, MUL(2, digit)), 9);
            doubled = SUB(1, doubled);
        }
        if (reversed == i) palindromes = ADD(palindromes, 1);
        if (luhn % 10 == 0) valid = ADD(valid, 1);
        if (i % sum == 0) harshad = ADD(harshad, 1);
    }
    print_int(palindromes);
    print_int(valid);
    print_int(harshad);
}
