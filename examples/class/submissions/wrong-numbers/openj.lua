-- An OpenJ interpreter that translates to Lua, and inherits its habits: `/` always gives a float, integers wrap at 64
-- bits, floats print 14 digits, `and` and `or` give an operand, and a function sees only its own variables.

local function set_of(words)
  local members = {}
  for word in words:gmatch("%S+") do members[word] = true end
  return members
end

local PATTERNS = { "%s", "//[^\n]*", "/%*.-%*/", '"[^"\n]*"', "'[^'\n]*'", "%d+%.%d+", "@?[%w_]+", "%+%+", "%-%-",
  "[=!<>]=", "<>", "." }
local CAPITALISED = set_of("If Elseif ElseIf elseIf Else While For Not And Xor Or")
local NO_OPERAND = set_of("def return break print if while for }")
local LEVELS = { set_of("or"), set_of("xor"), set_of("and"), {}, set_of("== != <> < <= > >="), set_of("+ -"),
  set_of("* / %") }
local NOT_LEVEL = 4

local function tokenize(source)
  local tokens, at, line = {}, 1, 1
  while at <= #source do
    local text
    for _, pattern in ipairs(PATTERNS) do text = text or source:match("^" .. pattern, at) end
    if not text:match("^%s") and not text:match("^/[/*]") then
      tokens[#tokens + 1] = { text = CAPITALISED[text] and text:lower() or text, line = line }
    end
    at, line = at + #text, line + select(2, text:gsub("\n", ""))
  end
  return tokens
end

local tokens, position, functions = tokenize(assert(io.open(arg[1])):read("a")), 1, {}
local function peek(ahead) return (tokens[position + (ahead or 0)] or { text = "" }).text end
local function take()
  position = position + 1
  return assert(tokens[position - 1], "error[syntax]: unexpected end").text
end
local function accept(text) return peek() == text and take() end
local function expect(text) return assert(accept(text), "error[syntax]: expected " .. text) end
local function before(close, code) return expect(close) and code end
local function name() return assert(take():match("^@?[%a_][%w_]*$"), "error[syntax]: expected a name") end
local function has_operand() return not NO_OPERAND[peek()] and tokens[position].line == tokens[position - 1].line end

local function list(rule, close)
  local items = {}
  while not accept(close) do
    items[#items + 1] = rule()
    if peek() ~= close then expect(",") end
  end
  return table.concat(items, ", "), #items
end

local function variable()
  return ("%s, %q"):format(peek():match("^@") and "globals" or "locals", name():match("[^@]+"))
end
local function assignable() return (variable():gsub(", (.*)", "[%1]")) end

local expression, block

local function condition() return expect("(") and before(")", "(" .. expression() .. ")") end
local function call() return ("functions[%q](%s)"):format(before("(", name()), (list(expression, ")"))) end
local function entry() return ("{%s, %s}"):format(before(":", expression()), expression()) end

local function primary()
  if peek() == "(" then return condition() end
  if accept("[") then return "array(" .. list(expression, "]") .. ")" end
  if accept("{") then return "hash(" .. list(entry, "}") .. ")" end
  if accept("input") then return "input()" end
  if peek():match("^%d") or peek():match("^[\"'].") or peek() == "true" or peek() == "false" then return take() end
  return peek(1) == "(" and "first(" .. call() .. ")"
end

local function unary()
  if accept("-") then return "(-(" .. unary() .. " or 0))" end
  local code = primary()
  local place = not code and variable()
  code = code or "get(" .. place .. ")"
  while accept("[") do
    place = before("]", code .. ", " .. expression())
    code = "get(" .. place .. ")"
  end
  if place and accept("=") then return ("set(%s, %s)"):format(place, expression()) end
  local step = place and (accept("++") or accept("--"))
  return step and ("set(%s, (%s or 0) %s 1)"):format(place, code, step:sub(1, 1)) or code
end

local function binary(left, operator, right)
  if operator == "xor" then return ("(not %s ~= not %s)"):format(left, right) end
  if operator == "+" then return ("add(%s, %s)"):format(left, right) end
  return ("(%s %s %s)"):format(left, (operator == "!=" or operator == "<>") and "~=" or operator, right)
end

function expression(level)
  level = level or 1
  if level > #LEVELS then return unary() end
  if level == NOT_LEVEL and accept("not") then return "(not " .. expression(level) .. ")" end
  local code = expression(level + 1)
  while LEVELS[level][peek()] do code = binary(code, take(), expression(level + 1)) end
  return code
end

local function simple()
  return peek(1) == "," and list(assignable, "=") .. " = " .. call() or "first(" .. unary() .. ")"
end

local function definition()
  local called, parameters, count = before("(", name()), list(assignable, ")")
  local code = "functions[%q] = function(...) assert(select('#', ...) == %d, 'error[arity]') local locals = scope() "
  code = code:format(called, count) .. (count > 0 and parameters .. " = ... " or "") .. block() .. " end"
  functions[#functions + 1] = code
  return ""
end

local function branches()
  local code = "if " .. condition() .. " then " .. block()
  while accept("elseif") do code = code .. " elseif " .. condition() .. " then " .. block() end
  return code .. (accept("else") and " else " .. block() or "") .. " end"
end

local function statement()
  local function part(rule, close, default) return before(close, peek() == close and default or rule()) end
  if accept("def") then return definition() end
  if accept("if") then return branches() end
  if accept("while") then return ("while %s do %s end"):format(condition(), block()) end
  if accept("break") then return "break" end
  if accept("print") then return "show(" .. (has_operand() and expression() or "''") .. ")" end
  if accept("for") and expect("(") then
    local start, test, step = part(simple, ";", ""), part(expression, ";", "true"), part(simple, ")", "")
    return ("%s while %s do %s %s end"):format(start, test, block(), step)
  end
  if not accept("return") then return simple() end
  local results = has_operand() and expression() or ""
  while accept(",") do results = results .. ", " .. expression() end
  return "do return " .. results .. " end"
end

function block()
  local code = expect("{") and ""
  while not accept("}") do code = code .. statement() .. "\n" end
  return code
end

local runtime = { assert = assert, select = select, functions = {}, globals = {} }
local Array = {}

function runtime.first(value) return value end
function runtime.scope() return setmetatable({}, { __index = runtime.globals }) end
function runtime.array(...) return setmetatable(table.pack(...), Array) end
function runtime.add(left, right) return type(left) == "string" and left .. right or (left or 0) + (right or 0) end

function runtime.hash(...)
  local entries = {}
  for _, pair in ipairs({ ... }) do entries[pair[1]] = pair[2] end
  return entries
end

function runtime.get(holder, key)
  if type(holder) == "string" then return holder:sub(key + 1, key + 1) end
  return holder[getmetatable(holder) == Array and key + 1 or key]
end

function runtime.set(holder, key, value)
  holder[getmetatable(holder) == Array and key + 1 or key] = value
  return value
end

function runtime.input()
  local line = assert(io.read(), "error[input]: no line is left")
  return tonumber(line) or line
end

function runtime.show(value)
  if getmetatable(value) ~= Array then return print(type(value) == "table" and "{}" or value) end
  for index = 1, value.n do runtime.show(value[index]) end
end

while peek() ~= "" do
  expect("def")
  definition()
end
assert(load(table.concat(functions, "\n") .. " functions.main()", "program", "t", runtime))()
