-- Printing a million lines.

-- io.write, because print flushes after every line.
local write = io.write
for n = 1, 1000000 do
  if n % 15 == 0 then
    write("FizzBuzz\n")
  elseif n % 3 == 0 then
    write("Fizz\n")
  elseif n % 5 == 0 then
    write("Buzz\n")
  else
    write(n, "\n")
  end
end
