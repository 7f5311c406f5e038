def root(square: int) -> int:
    low, high = 0, 1
    while high * high <= square:
        high *= 2
    while high - low > 1:
        middle = (low + high) // 2
        if middle * middle <= square:
            low = middle
        else:
            high = middle
    return low


def main() -> None:
    n = int(input())
    triangles = areas = 0
    for a in range(1, n + 1):
        for b in range(a, n + 1):
            for c in range(b, min(n + 1, a + b)):
                product = (a + b + c) * (b + c - a) * (a + c - b) * (a + b - c)
                if product % 16 == 0:
                    area = root(product // 16)
                    if 16 * area * area == product:
                        triangles += 1
                        areas += area
    print(triangles)
    print(areas)


main()
