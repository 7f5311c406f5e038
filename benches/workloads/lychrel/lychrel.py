def main() -> None:
    x, digits = 196, 0
    for _ in range(int(input())):
        rest, mirrored, digits = x, 0, 0
        while rest > 0:
            rest, digit = divmod(rest, 10)
            mirrored = mirrored * 10 + digit
            digits += 1
        if mirrored == x:
            break
        x += mirrored
    print(digits)
    print(x % 1000000007)


main()
