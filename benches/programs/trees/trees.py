"""Allocation: binary trees made and dropped beside one that lives on."""

Tree = tuple["Tree", "Tree"] | None


def grow(depth: int) -> Tree:
    if depth == 0:
        return None
    return (grow(depth - 1), grow(depth - 1))


def count(tree: Tree) -> int:
    if tree is None:
        return 0
    return 1 + count(tree[0]) + count(tree[1])


kept = grow(16)
total = sum(count(grow(12)) for _ in range(200))
print(total + count(kept))
