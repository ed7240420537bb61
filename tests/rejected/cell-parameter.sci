-- rejected: type at 2
def clear(x : cell) = x := 0
