"""Number theory."""

import math


# order: math.isqrt(n)
def is_prime(number: int) -> bool:
    if not isinstance(number, int) or number < 0:
        raise ValueError("is_prime() only accepts positive integers")
    if 1 < number < 4:
        return True
    elif number < 2 or number % 2 == 0 or number % 3 == 0:
        return False
    for i in range(5, int(math.sqrt(number) + 1), 6):
        if number % i == 0 or number % (i + 2) == 0:
            return False
    return True


# order: math.isqrt(n)
def prime_check(n):
    if n <= 1:
        return False
    j = 2
    while j * j <= n:
        if n % j == 0:
            return False
        j += 1
    return True


# order: math.isqrt(n)
def divisors(n):
    found = set()
    for i in range(1, int(n**0.5) + 1):
        if n % i == 0:
            found.add(i)
            found.add(n // i)
    return found


# order: math.isqrt(n)
def prime_factors(n: int) -> list[int]:
    i = 2
    factors = []
    while i * i <= n:
        if n % i:
            i += 1
        else:
            n //= i
            factors.append(i)
    if n > 1:
        factors.append(n)
    return factors


# order: lg(n)
def gcd(a, b):
    while b:
        a, b = b, a % b
    return abs(a)


# order: lg(n)
def sum_of_digits(n: int) -> int:
    n = abs(n)
    res = 0
    while n > 0:
        res += n % 10
        n //= 10
    return res


# order: lg(n)
def decimal_to_binary(num):
    if isinstance(num, float):
        raise TypeError("'float' object cannot be interpreted as an integer")
    if num == 0:
        return "0b0"
    negative = num < 0
    if negative:
        num = -num
    bits = []
    while num > 0:
        bits.append(num % 2)
        num >>= 1
    return ("-0b" if negative else "0b") + "".join(str(bit) for bit in reversed(bits))


# order: lg(n)
def power_mod(base, exponent, modulus):
    if exponent < 0:
        raise ValueError(f"Exponent must be non-negative, got {exponent}")
    result = 1
    while exponent > 0:
        if exponent & 1:
            result = result * base % modulus
        base = base * base % modulus
        exponent >>= 1
    return result


# order: n
def factorial(number):
    if number != int(number):
        raise ValueError("factorial() only accepts integral values")
    if number < 0:
        raise ValueError("factorial() not defined for negative values")
    return 1 if number in {0, 1} else number * factorial(number - 1)


# order: n
def fibonacci_list(n):
    assert n >= 0, "n must be a positive integer"
    fib = [0, 1]
    for _ in range(n - 1):
        fib.append(fib[-1] + fib[-2])
    return fib[: n + 1]


# order: lg(n)
def is_armstrong(n):
    digits = str(n)
    return n == sum(int(digit) ** len(digits) for digit in digits)


# order: n ** 2
def pascal_triangle(num_rows):
    triangle = []
    for row_index in range(num_rows):
        row = [1] * (row_index + 1)
        for j in range(1, row_index):
            row[j] = triangle[row_index - 1][j - 1] + triangle[row_index - 1][j]
        triangle.append(row)
    return triangle


# order: 1
def triangle_area(a: float, b: float, c: float) -> float:
    if a < 0 or b < 0 or c < 0:
        raise ValueError("triangle_area() only accepts non-negative values")
    half = (a + b + c) / 2
    return math.sqrt(half * (half - a) * (half - b) * (half - c))
