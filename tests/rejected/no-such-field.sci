-- rejected: type at 3
type Counter = {inc : comm, get : exp}
def main(o : Counter) = o.inc; o.got
