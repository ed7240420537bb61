-- Eighteen million calls.
def fib(k : nat) = if k < 2 then k else fib(k - 1) + fib(k - 2)
def main = fib 34
