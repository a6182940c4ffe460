# frozen_string_literal: true

# An OpenJ interpreter that lets Ruby decide too much. A function sees only its own variables, `for` has no scope,
# `/` always rounds down, `and` and `or` give an operand, and an index may be negative or past the end.

TOKEN = %r{//[^\n]*|/\*.*?\*/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\d+\.\d+|@?\w+|\+\+|--|[=!<>]=|<>|\S|\n}m
CAPITALISED = %w[If Elseif ElseIf elseIf Else While For Not And Xor Or].freeze
KEYWORDS = %w[def return break print if elseif else while for and xor or].freeze
LEVELS = [%w[or], %w[xor], %w[and], %w[not], %w[== != <> < <= > >=], %w[+ -], %w[* / %]].freeze
Token = Struct.new(:text, :line)

# Reads tokens one by one.
class Tokens
  def initialize(source)
    line = 1
    @tokens = source.scan(TOKEN).filter_map do |text|
      line += text.count("\n")
      Token.new(CAPITALISED.include?(text) ? text.downcase : text, line) unless text.start_with?("\n", '//', '/*')
    end
  end

  def peek(ahead = 0) = @tokens[ahead]&.text
  def take = (@last = @tokens.shift || abort('error[syntax]: unexpected end')).text
  def accept(*texts) = texts.include?(peek) && take
  def expect(text) = accept(text) || abort("error[syntax]: expected #{text}, found #{peek}")
  def operand? = @tokens.first&.line == @last.line && !KEYWORDS.include?(peek) && peek != '}'
  def before(text) = yield.tap { expect(text) }

  def list(close)
    items = []
    items << yield.tap { peek == close || expect(',') } until accept(close)
    items
  end
end

# Compiles expressions to lambdas that take the variables of the call.
class Expressions < Tokens
  def expression(level = 0)
    return unary if level == LEVELS.size
    return expression(level).then { |inner| ->(vars) { !inner[vars] } } if level == 3 && accept('not')

    left = expression(level + 1)
    while level != 3 && (operator = accept(*LEVELS[level]))
      left = binary(operator, left, expression(level + 1))
    end
    left
  end

  def binary(operator, left, right)
    case operator
    when 'or' then ->(vars) { left[vars] || right[vars] }
    when 'and' then ->(vars) { left[vars] && right[vars] }
    when 'xor' then ->(vars) { !left[vars] ^ !right[vars] }
    when '<>' then binary('!=', left, right)
    when '+', '-', '*', '/', '%' then ->(vars) { (left[vars] || 0).send(operator, right[vars] || 0) }
    else ->(vars) { left[vars].send(operator, right[vars]) }
    end
  end

  def unary
    return unary.then { |inner| ->(vars) { -(inner[vars] || 0) } } if accept('-')

    place = peek&.match?(/\A[@a-z_]/i) && peek(1) != '(' && !%w[true false input].include?(peek)
    holder, key = place ? variable(take) : primary.then { |value| [->(vars) { [value[vars]] }, ->(_) { 0 }] }
    while accept('[')
      holder = read(holder, key)
      key = before(']') { expression }
    end
    update(holder, key) || read(holder, key)
  end

  def variable(name) = [name.start_with?('@') ? ->(_) { @globals } : ->(vars) { vars }, ->(_) { name }]
  def read(holder, key) = ->(vars) { holder[vars][key[vars]] }

  def update(holder, key)
    return unless (operator = accept('=', '++', '--'))

    value = operator == '=' ? expression : binary(operator[0], read(holder, key), ->(_) { 1 })
    ->(vars) { holder[vars][key[vars]] = value[vars] }
  end

  def primary
    return call.then { |results| ->(vars) { results[vars].first } } if peek(1) == '(' && peek.match?(/\A\w/)

    case (text = take)
    when '(' then before(')') { expression }
    when '[' then list(']') { expression }.then { |items| ->(vars) { items.map { |item| item[vars] } } }
    when '{' then table(list('}') { [before(':') { expression }, expression] })
    when 'input' then ->(_) { $stdin.readline.chomp.then { |s| Integer(s, 10, exception: false) || s } }
    else constant(text).then { |value| ->(_) { value } }
    end
  end

  def table(entries) = ->(vars) { entries.to_h { |key, value| [key[vars], value[vars]] } }

  def constant(text)
    case text
    when 'true', 'false' then text == 'true'
    when /\A\d+\z/ then text.to_i
    when /\A\d+\.\d+\z/ then text.to_f
    when /\A".*"\z/ then text[1..-2].gsub(/\\(.)/) { |s| { 'n' => "\n", 't' => "\t", 'r' => "\r" }.fetch(s[1], s[1]) }
    when /\A'.*'\z/ then text[1..-2].gsub(/\\(['\\])/, '\1')
    else abort "error[syntax]: unexpected #{text}"
    end
  end

  def call
    name = before('(') { take }
    arguments = list(')') { expression }
    ->(vars) { invoke(name, arguments.map { |argument| argument[vars] }) }
  end
end

# Compiles statements, and runs the program.
class Program < Expressions
  def run
    @functions = {}
    @globals = {}
    expect('def') && function while peek
    invoke('main', [])
  end

  def invoke(name, arguments)
    parameters, body = @functions.fetch(name) { abort "error[name]: no function #{name}" }
    abort "error[arity]: wrong number of arguments for #{name}" if parameters.size != arguments.size
    vars = Hash.new { |_, unset| @globals["@#{unset}"] }.merge(parameters.zip(arguments).to_h)
    catch(:return) { catch(:break) { body[vars] }.then { [] } }
  end

  def function
    @functions[before('(') { take }] = [list(')') { take }, block]
    ->(_) {}
  end

  def block
    statements = expect('{') && []
    statements << statement until accept('}')
    ->(vars) { statements.each { |statement| statement[vars] } }
  end

  def statement
    case accept('def', 'if', 'while', 'for', 'break', 'print', 'return')
    when 'def' then function
    when 'if' then branch
    when 'while' then repeat(nil, condition, nil)
    when 'for' then expect('(') && repeat(part(';') { simple }, part(';') { expression }, part(')') { simple })
    when 'break' then ->(_) { throw :break }
    when 'print' then show(operand? ? expression : ->(_) { '' })
    when 'return' then give_back(operand? ? [expression] : [])
    else simple
    end
  end

  def condition = expect('(') && before(')') { expression }
  def part(close) = before(close) { yield unless peek == close }
  def show(value) = ->(vars) { [value[vars]].flatten.each { |item| puts item.nil? ? 'nil' : item } }

  def give_back(results)
    results << expression while accept(',')
    ->(vars) { throw(:return, results.map { |result| result[vars] }) }
  end

  def branch
    test = condition
    body = block
    otherwise = accept('elseif') ? branch : (block if accept('else'))
    ->(vars) { (test[vars] ? body : otherwise)&.call(vars) }
  end

  def repeat(first, test, step)
    body = block
    lambda do |vars|
      first&.call(vars)
      catch(:break) { body[vars] && step&.call(vars) while test.nil? || test[vars] }
    end
  end

  def simple
    return unary unless peek(1) == ','

    places = list('=') { variable(take) }
    results = call
    ->(vars) { places.zip(results[vars]) { |(holder, key), value| holder[vars][key[vars]] = value } }
  end
end

Program.new(File.read(ARGV.fetch(0), encoding: 'bom|utf-8')).run
