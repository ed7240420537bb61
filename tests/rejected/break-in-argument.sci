-- rejected: type at 3
given f : comm -o comm
def main = while true do f break
