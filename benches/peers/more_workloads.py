"""More workloads, as a Python programmer would write them with `while`. The argument names one."""

import sys


def tak(x: int, y: int, z: int) -> int:
    if y < x:
        return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))
    return z


def takeuchi(n: int) -> int:
    return tak(3 * n, 2 * n, n)


def collatz(n: int) -> int:
    longest = 0
    while n > 0:
        m, steps = n, 0
        while m != 1:
            m = m // 2 if m % 2 == 0 else 3 * m + 1
            steps += 1
        longest = max(longest, steps)
        n -= 1
    return longest


def stays(a: float, b: float) -> bool:
    x = y = 0.0
    rounds = 0
    while rounds < 50 and x * x + y * y <= 4.0:
        x, y = x * x - y * y + a, 2.0 * x * y + b
        rounds += 1
    return rounds == 50


def doubles(n: int) -> int:
    count = i = 0
    while i < n * n:
        row = i // n
        if stays(3.0 * row / n - 2.0, 2.0 * (i - row * n) / n - 1.0):
            count += 1
        i += 1
    return count


def blocks(n: int) -> int:
    total = 0
    while n > 0:
        a = n
        b = a + 1
        c = b + a
        total = total + c if c > 100 else total - c
        n -= 1
    return total


def nesting(n: int) -> int:
    """The functions are made once, so the variables that they share stand beside them."""
    total = a = b = c = 0

    def innermost() -> None:
        nonlocal total
        total = total + a + b + c

    def inner() -> None:
        nonlocal c
        c = b + 1
        innermost()

    def middle() -> None:
        nonlocal b
        b = a + 1
        inner()

    def outer() -> None:
        nonlocal a
        a = n
        middle()

    while n > 0:
        outer()
        n -= 1
    return total


print(globals()[sys.argv[1]](int(input())))
