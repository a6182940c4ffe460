"""Reading and writing members: balls that bounce in a box."""


class Ball:
    __slots__ = ("dx", "dy", "x", "y")

    def __init__(self, i: int) -> None:
        self.x = 5 * i
        self.y = 3 * i
        self.dx = i - 50
        self.dy = 7

    def move(self) -> None:
        self.x += self.dx
        self.y += self.dy
        if self.x < 0 or self.x > 500:
            self.dx = -self.dx
        if self.y < 0 or self.y > 500:
            self.dy = -self.dy


def main() -> None:
    balls = [Ball(i) for i in range(1, 101)]
    for _ in range(24000):
        for ball in balls:
            ball.move()
    print(sum(ball.x * ball.y for ball in balls))


main()
