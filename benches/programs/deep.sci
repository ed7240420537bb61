-- Ten million nested calls.
def sum(k : nat) : exp = if k = 0 then 0 else k + sum(k - 1)
def main = sum 10000000
