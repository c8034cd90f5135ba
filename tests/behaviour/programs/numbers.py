"""Loops and recursion on integers, against closed forms, builtins and one another."""

import math

from decalf import bound, ensures, requires


@bound(returns=lambda n: n * (n + 1) * (2 * n + 1) // 6)  # true
@bound(returns=lambda n: sum(i * i for i in range(n + 1)))  # true
@bound(returns=lambda n: n * n * (n + 1) // 2)  # false
@requires(lambda n: n >= 0)
def squares(n: int) -> int:
    total, i = 0, 1
    while i <= n:
        total += i * i
        i += 1
    return total


@bound(returns=lambda n: n * (n + 1) // 2 if n > 0 else 0)  # true
@bound(returns=lambda n: sum(range(n + 1)))  # true
@bound(returns=lambda n: n * (n + 1) // 2)  # false
def triangle(n: int) -> int:
    return 0 if n <= 0 else n + triangle(n - 1)


@bound(returns=lambda n: max(n, 0) ** 2)  # true
@bound(returns=lambda n: n**2)  # false
def odd_numbers(n: int) -> int:
    total = 0
    for odd in range(1, 2 * n, 2):
        total += odd
    return total


@bound(returns=lambda n: n * (n - 1) // 2)  # true
@bound(returns=lambda n: n * (n + 1) // 2)  # false
@requires(lambda n: n >= 0)
def pairs(n: int) -> int:
    found = 0
    for i in range(n):
        for _ in range(i + 1, n):
            found += 1
    return found


@bound(returns=math.factorial)  # true
@bound(returns=lambda n: math.prod(range(1, n + 1)))  # true
@bound(returns=lambda n: math.factorial(n + 1))  # false
@requires(lambda n: n >= 0)
def factorial(n: int) -> int:
    return 1 if n == 0 else n * factorial(n - 1)


@bound(returns=math.factorial)  # true
@bound(returns=lambda n: math.factorial(abs(n)))  # false
def checked_factorial(n: int) -> int:
    if n < 0:
        raise ValueError(f"{n} is negative")
    product = 1
    for i in range(2, n + 1):
        product *= i
    return product


@bound(returns=factorial)  # true
@bound(returns=math.factorial)  # true
@requires(lambda n: n >= 0)
def factorial_downward(n: int) -> int:
    product = 1
    while n > 1:
        product *= n
        n -= 1
    return product


@bound(returns=math.factorial)  # false
def factorial_of_anything(n: int) -> int:
    return 1 if n == 0 else n * factorial_of_anything(n - 1)


@bound(returns=lambda base, n: base**n)  # true
@bound(returns=lambda base, n: base * n)  # false
@requires(lambda n: n >= 0)
def power(base: int, n: int) -> int:
    result = 1
    for _ in range(n):
        result *= base
    return result


@bound(returns=lambda base, n: base**n)  # true
@requires(lambda n: n >= 0)
def power_by_halves(base: int, n: int) -> int:
    if n == 0:
        return 1
    half = power_by_halves(base, n // 2)
    return half * half * base if n % 2 else half * half


@bound(returns=pow)  # true
@requires(lambda n: n >= 0)
def power_by_squaring(base: int, n: int) -> int:
    result = 1
    while n > 0:
        if n & 1:
            result *= base
        base *= base
        n >>= 1
    return result


@bound(returns=lambda n: 2**n - 1)  # true
@bound(returns=lambda n: 2**n)  # false
@requires(lambda n: n >= 0)
def hanoi(n: int) -> int:
    return 0 if n == 0 else hanoi(n - 1) + 1 + hanoi(n - 1)


def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


@bound(returns=fib)  # true
@bound(returns=lambda n: fib(n + 1))  # false
@requires(lambda n: n >= 0)
def fib_by_loop(n: int) -> int:
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def fib_from(n: int, a: int, b: int) -> int:
    return a if n == 0 else fib_from(n - 1, b, a + b)


@bound(returns=fib)  # true
@bound(returns=fib_by_loop)  # true
@requires(lambda n: n >= 0)
def fib_by_accumulators(n: int) -> int:
    return fib_from(n, 0, 1)


@bound(returns=fib)  # true
@requires(lambda n: n >= 0)
def fib_by_table(n: int) -> int:
    table = [0, 1]
    for i in range(2, n + 1):
        table.append(table[i - 1] + table[i - 2])
    return table[n]


def euclid(a: int, b: int) -> int:
    return a if b == 0 else euclid(b, a % b)


@bound(returns=math.gcd)  # true
@bound(returns=euclid)  # true
@bound(returns=min)  # false
@requires(lambda a, b: a >= 0 and b >= 0)
def gcd(a: int, b: int) -> int:
    while b:
        a, b = b, a % b
    return a


@bound(returns=lambda a, b: a * b)  # true
@bound(returns=lambda a, b: a * b + (a == 1_000_003))  # false
@requires(lambda b: b >= 0)
def multiply(a: int, b: int) -> int:
    return 0 if b == 0 else a + multiply(a, b - 1)


@bound(returns=divmod)  # true
@requires(lambda a, b: a >= 0 and b > 0)
def divide(a: int, b: int) -> tuple[int, int]:
    times = 0
    while a >= b:
        a -= b
        times += 1
    return times, a


def digits_added(n: int) -> int:
    return n if n < 10 else n % 10 + digits_added(n // 10)


@bound(returns=digits_added)  # true
@bound(returns=lambda n: n % 9)  # false
@requires(lambda n: n >= 0)
def add_digits(n: int) -> int:
    total = 0
    while n > 0:
        n, digit = divmod(n, 10)
        total += digit
    return total


def is_odd(n: int) -> bool:
    return False if n == 0 else is_even(n - 1)


@bound(returns=lambda n: n % 2 == 0)  # true
@bound(returns=lambda n: n % 4 == 0)  # false
@requires(lambda n: n >= 0)
def is_even(n: int) -> bool:
    return True if n == 0 else is_odd(n - 1)


@bound(returns=math.isqrt)  # true
@ensures(lambda n, result: result * result <= n < (result + 1) ** 2)  # true
@requires(lambda n: n >= 0)
def root(n: int) -> int:
    r = 0
    while (r + 1) * (r + 1) <= n:
        r += 1
    return r


@bound(returns=lambda a, b: a // b)  # true
@bound(returns=lambda a, b: a // b if b else 0)  # false
def quotient(a: int, b: int) -> int:
    return (a - a % b) // b
