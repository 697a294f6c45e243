"""The workloads, as a Python programmer would write them with `while`. The argument names one."""

import sys


def count(n):
    i = total = 0
    while i < n:
        total = total + i
        i += 1
    return total


def calls(n):
    if n < 2:
        return n
    return calls(n - 1) + calls(n - 2)


def procedures(argument):
    """The same recursion as PL0 must write it, with no parameters and no results."""
    result = 0

    def fib():
        nonlocal argument, result
        n = argument
        if n < 2:
            result = n
        else:
            argument = n - 1
            fib()
            first = result
            argument = n - 2
            fib()
            result = first + result

    fib()
    return result


def division(n):
    divisors, a = 0, 1
    while a <= n:
        d = 1
        while d <= a:
            if a // d * d == a:
                divisors += 1
            d += 1
        a += 1
    return divisors


def big(n):
    product, total = 1, 0
    while n > 0:
        product = product * n
        total = total + product
        n -= 1
    return total - total // 1000000007 * 1000000007


print(globals()[sys.argv[1]](int(input())))
