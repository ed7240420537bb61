-- rejected: type at 2
def counter = new n in {inc = n := !n + 1, get = !n}
