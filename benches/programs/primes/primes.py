"""Remainders and early exits: counting primes by trial division."""


def is_prime(n: int) -> bool:
    d = 2
    while d * d <= n:
        if n % d == 0:
            return False
        d += 1
    return True


print(sum(map(is_prime, range(2, 350000))))
