-- rejected: type at 3
given x : cell
given a : cell[!x]
