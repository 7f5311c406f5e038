# Counts the palindromes, the Luhn numbers and the multiples of their digit sum below n.
def main(n: int) -> None:
    palindromes = valid = harshad = 0
    for i in range(1, n):
        rest = i
        reverse = total = luhn = doubled = 0
        while rest > 0:
            digit = rest % 10
            rest //= 10
            reverse = reverse * 10 + digit
            total += digit
            if doubled == 0:
                luhn += digit
            elif digit < 5:
                luhn += 2 * digit
            else:
                luhn += 2 * digit - 9
            doubled = 1 - doubled
        if reverse == i:
            palindromes += 1
        if luhn % 10 == 0:
            valid += 1
        if i % total == 0:
            harshad += 1
    print(palindromes)
    print(valid)
    print(harshad)


main(int(input()))
