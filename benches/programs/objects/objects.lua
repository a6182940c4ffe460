-- Reading and writing members: balls that bounce in a box.

local function move(ball)
  ball.x = ball.x + ball.dx
  ball.y = ball.y + ball.dy
  if ball.x < 0 or ball.x > 500 then ball.dx = -ball.dx end
  if ball.y < 0 or ball.y > 500 then ball.dy = -ball.dy end
end

local balls = {}
for i = 1, 100 do
  balls[i] = { x = 5 * i, y = 3 * i, dx = i - 50, dy = 7 }
end
for _ = 1, 24000 do
  for i = 1, #balls do move(balls[i]) end
end
local total = 0
for _, ball in ipairs(balls) do total = total + ball.x * ball.y end
print(total)
