-- rejected: interference at 3
given o : {a : comm, b : comm}
def main = o.a || o.b
