"""The figures of Lacroix, Vassilevski and Wheeler's tables, which study.py sets ours beside."""

# The first residual of a time step, from the constant and the linear guess.
TABLE_1 = {4: (12254, 3403), 5: (11864, 5917), 10: (16001, 4239)}
# Newton and linear iterations, for hydrology and black oil.
TABLE_2 = {
    "1e-4": ["3, 49", "5, 81"],
    "1e-3": ["3, 35", "5, 56"],
    "1e-2": ["4, 30", "6, 43"],
    "adaptive": ["3, 20", "6, 34"],
}
# The balances of oil, water and gas less 1, in 10⁻⁷, after each of four steps. By whether the last
# iterate is corrected.
TABLE_3 = {
    "false": [(-5, -8, -17), (-7, -41, -30), (-6, -57, -33), (-6, -60, -20)],
    "true": [(-5, -8, -17), (-3, -41, -14), (0, -36, -5), (0, -28, 10)],
}
# Linear iterations of GMRES and FGMRES, for hydrology and then for black oil.
TABLE_4 = {"amg": "10 10 59 59", "neumann-gmres": "diverges 24 123 89"}
# Iterations in six cases: the grid, the step in days, and the Newton iteration.
JACOBIANS = [
    (grid, days, iteration)
    for grid in ("coarse", "fine")
    for days, iteration in [(1, 1), (10, 1), (10, 2)]
]
TABLE_5 = {
    "cpr": "4 4 5 7 7 14",
    "householder": "4 4 5 7 7 14",
    "quasi-impes": "4 4 5 7 7 15",
    "true-impes": "5 5 27 12 12 >100",
}
TABLE_6 = {"block-gauss-seidel": "4 4 5 7 7 14", "block-gauss-seidel-exact": "4 4 5 6 6 14"}
# The rest are iterations per Newton step. The four layered cases of Table 7, and of Table 8.
TABLES_7_AND_8 = {
    "`block-gauss-seidel`": ("7.9 17.2 5.6 15.5", "2.9 5.5 5.9 15.5"),
    "`combinative`, `richardson`": ("6.5 11.7 4.6 9.5", "2.5 3.7 4.5 9.5"),
    "`combinative`, `lsor`": ("6 10.5 4.3 8.6", "2.6 3.4 4.3 8.3"),
}
# The four cases of Tables 9 to 13, and the moderate and severe rock of Tables 14 and 15.
PRESSURE = {
    "line-gauss-seidel": ("13.5 40.1 6.5 12.7", "27 39.4", "7.1 17.7"),
    "lsor": ("6 10.5 4.3 8.6", "10.5 12.1", "5.9 8.6"),
    "neumann": ("11.4 23.2 5.5 11.2", "20.7 25.7", "6.7 14.6"),
    "neumann-gmres": ("5.1 6.3 5.1 10.7", "5.5 5.9", "6.5 12.6"),
    "separable": ("3.9 4.9 9.3 -", "5.2 >100", "- -"),
    "separable-two-stage": ("3.8 4.2 8.6 -", "4.9 >100", "- -"),
    "amg": ("2.5 3.6 4.1 8.4", "3.6 2.8", "6.3 7.2"),
    "mlilu": ("2.4 3.3 4.1 8.4", "3.6 3.1", "5.9 7.2"),
    "amg-two-stage": ("2.6 3.4 4.1 8.4", "3.6 7.4", "5.8 7.5"),
    "mlilu-two-stage": ("2.6 3.6 4.1 8.4", "3.8 7.4", "5.8 7.5"),
}
