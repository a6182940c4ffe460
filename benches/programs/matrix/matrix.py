"""Lists of lists: the square of an integer matrix."""

Matrix = list[list[int]]


def multiply(a: Matrix, b: Matrix, size: int) -> Matrix:
    product = []
    for left in a:
        row = []
        for j in range(size):
            total = 0
            for k in range(size):
                total += left[k] * b[k][j]
            row.append(total)
        product.append(row)
    return product


def main() -> None:
    size = 210
    matrix = [[2 * i - j for j in range(size)] for i in range(size)]
    square = multiply(matrix, matrix, size)
    for i in range(size):
        print(square[i][i])


main()
