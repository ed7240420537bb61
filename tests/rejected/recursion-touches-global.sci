-- rejected: interference at 4
given c : comm
def tick = c
def bad(k : comm) : comm = k; tick; bad c
