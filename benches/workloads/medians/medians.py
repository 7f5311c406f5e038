# Sorts n triples of pseudo-random numbers. Sums their medians, and the smaller gap beside each.
# Python passes no references, so the functions return what they change.
def draw(seed: int) -> tuple[int, int]:
    seed = seed * 16807 % 2147483647
    return seed, seed % 1000


def order(low: int, high: int) -> tuple[int, int]:
    return (high, low) if low > high else (low, high)


def sort(a: int, b: int, c: int) -> tuple[int, int, int]:
    a, b = order(a, b)
    b, c = order(b, c)
    a, b = order(a, b)
    return a, b, c


def add(total: int, amount: int) -> int:
    return total + amount


def smaller(a: int, b: int) -> int:
    return a if a < b else b


def main(n: int) -> None:
    state, medians, gaps = 42, 0, 0
    for _ in range(n):
        state, x = draw(state)
        state, y = draw(state)
        state, z = draw(state)
        x, y, z = sort(x, y, z)
        medians = add(medians, y)
        gaps = add(gaps, smaller(y - x, z - y))
    print(medians)
    print(gaps)


main(int(input()))
