"""Sorting pseudo-random integers in place."""


def sort(items: list[int], low: int, high: int) -> None:
    if low >= high:
        return
    pivot = items[high]
    split = low
    for i in range(low, high):
        item = items[i]
        if item < pivot:
            items[i] = items[split]
            items[split] = item
            split += 1
    items[high] = items[split]
    items[split] = pivot
    sort(items, low, split - 1)
    sort(items, split + 1, high)


def main() -> None:
    size = 380000
    items = []
    seed = 1
    for _ in range(size):
        seed = seed * 16807 % 2147483647
        items.append(seed)
    sort(items, 0, size - 1)
    for item in items[::20000]:
        print(item)


main()
