//! From text to commands. A word keeps its quotes until it is expanded.

pub(crate) type List = Vec<(Joint, Vec<Command>)>;

/// What a pipeline's running depends on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Joint {
    Always,
    Success,
    Failure,
}

pub(crate) struct Command {
    pub(crate) body: Body,
    /// Each operator, such as `2>`, and its word.
    pub(crate) redirections: Vec<(String, String)>,
}

pub(crate) enum Body {
    Simple(Vec<String>),
    Group { list: List, is_apart: bool },
    If { condition: List, then: List, otherwise: List },
    While { condition: List, body: List },
    For { name: String, words: Vec<String>, body: List },
    Case { word: String, arms: Vec<(Vec<String>, List)> },
}

const OPERATORS: [&str; 15] = ["2>&", "2>>", "&&", "||", ";;", ">&", ">>", "2>", ";", "\n", "|", "(", ")", "<", ">"];
const REDIRECTIONS: [&str; 7] = ["2>&", "2>>", ">&", ">>", "2>", "<", ">"];
const ENDS: [&str; 10] = ["then", "else", "elif", "fi", "do", "done", "esac", "}", ")", ";;"];

/// `None` for a syntax error.
pub(crate) fn parse(script: &str) -> Option<List> {
    let mut parser = Parser(tokens(script)?);
    parser.0.reverse();
    parser.list().filter(|_| parser.0.is_empty())
}

fn tokens(mut rest: &str) -> Option<Vec<String>> {
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_start_matches([' ', '\t']);
        let length = match OPERATORS.iter().find(|operator| rest.starts_with(**operator)) {
            _ if rest.is_empty() => return Some(tokens),
            _ if rest.starts_with('#') => {
                rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
                continue;
            }
            Some(operator) => operator.len(),
            None => length_until(rest, " \t\n;&|()<>").filter(|&length| length > 0)?,
        };
        tokens.push(rest[..length].to_owned());
        rest = &rest[length..];
    }
}

/// How far `text` goes before one of `stops` that is in no quotes and no `$(…)`.
pub(crate) fn length_until(text: &str, stops: &str) -> Option<usize> {
    let is_quoted = stops == "\"";
    let mut at = 0;
    while let Some(sign) = text[at..].chars().next().filter(|&sign| !stops.contains(sign)) {
        let rest = text.get(at + sign.len_utf8()..)?;
        at += sign.len_utf8()
            + match sign {
                '\\' => rest.chars().next().map_or(0, char::len_utf8),
                '\'' if !is_quoted => rest.find('\'')? + 1,
                '"' => length_until(rest, "\"")? + 1,
                '(' if !is_quoted => length_until(rest, ")")? + 1,
                '$' if rest.starts_with('(') => length_until(&rest[1..], ")")? + 2,
                _ => 0,
            };
        text.get(at..)?;
    }
    Some(at)
}

/// The next token is last.
struct Parser(Vec<String>);

impl Parser {
    fn next_is(&self, words: &[&str]) -> bool {
        self.0.last().is_some_and(|next| words.contains(&next.as_str()))
    }

    fn eat(&mut self, word: &str) -> bool {
        self.0.pop_if(|next| next == word).is_some()
    }

    fn skip_separators(&mut self) {
        while self.eat(";") || self.eat("\n") {}
    }

    fn list(&mut self) -> Option<List> {
        let mut list = List::new();
        let mut joint = Joint::Always;
        loop {
            self.skip_separators();
            if self.0.is_empty() || self.next_is(&ENDS) {
                return Some(list);
            }
            let mut pipeline = vec![self.command()?];
            while self.eat("|") {
                pipeline.push(self.command()?);
            }
            list.push((joint, pipeline));
            joint = match (self.eat("&&"), self.eat("||")) {
                (true, _) => Joint::Success,
                (_, true) => Joint::Failure,
                _ => Joint::Always,
            };
        }
    }

    fn list_until(&mut self, end: &str) -> Option<List> {
        self.list().filter(|_| self.eat(end))
    }

    fn command(&mut self) -> Option<Command> {
        let mut body = match self.0.pop()?.as_str() {
            "{" => Body::Group { list: self.list_until("}")?, is_apart: false },
            "(" => Body::Group { list: self.list_until(")")?, is_apart: true },
            "if" => self.branches()?,
            "while" => Body::While { condition: self.list_until("do")?, body: self.list_until("done")? },
            "for" => self.for_loop()?,
            "case" => self.case()?,
            other => {
                self.0.push(other.to_owned());
                Body::Simple(Vec::new())
            }
        };
        let mut redirections = Vec::new();
        while self.next_is(&REDIRECTIONS) || !(self.0.is_empty() || self.next_is(&OPERATORS)) {
            match &mut body {
                _ if self.next_is(&REDIRECTIONS) => redirections.push((self.0.pop()?, self.0.pop()?)),
                Body::Simple(words) => words.push(self.0.pop()?),
                _ => break,
            }
        }
        let is_empty = matches!(&body, Body::Simple(words) if words.is_empty()) && redirections.is_empty();
        (!is_empty).then_some(Command { body, redirections })
    }

    fn branches(&mut self) -> Option<Body> {
        let (condition, then) = (self.list_until("then")?, self.list()?);
        let otherwise = match self.0.pop()?.as_str() {
            "elif" => vec![(Joint::Always, vec![Command { body: self.branches()?, redirections: Vec::new() }])],
            "else" => self.list_until("fi")?,
            _ => List::new(),
        };
        Some(Body::If { condition, then, otherwise })
    }

    fn for_loop(&mut self) -> Option<Body> {
        let name = self.0.pop().filter(|_| self.eat("in"))?;
        let mut words = Vec::new();
        while !self.next_is(&[";", "\n"]) {
            words.push(self.0.pop()?);
        }
        self.list_until("do")?;
        Some(Body::For { name, words, body: self.list_until("done")? })
    }

    fn case(&mut self) -> Option<Body> {
        let word = self.0.pop().filter(|_| self.eat("in"))?;
        let mut arms = Vec::new();
        self.skip_separators();
        while !self.eat("esac") {
            let mut patterns = vec![self.0.pop()?];
            while self.eat("|") {
                patterns.push(self.0.pop()?);
            }
            self.eat(")").then_some(())?;
            arms.push((patterns, self.list()?));
            self.eat(";;");
            self.skip_separators();
        }
        Some(Body::Case { word, arms })
    }
}
