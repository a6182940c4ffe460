use facit_runtime::front::{Parsed, Scanner, TokenKind};

const KEYWORDS: &[&str] = &[
    "and", "append", "break", "case", "cls", "def", "else", "event", "false", "for", "if", "in", "init", "insert",
    "len", "load", "new", "not", "or", "prop", "read", "remove", "run", "str", "switch", "true", "wait", "while",
    "write",
];
const SYMBOLS: &[&str] = &[
    "...", "..", "<<", "<=", ">=", "==", "!=", "<", ">", "=", "+", "-", "*", "/", ".", ",", "(", ")", "[", "]", "{",
    "}",
];

pub(crate) fn token(scanner: &mut Scanner<'_>, first: char) -> Parsed<Option<TokenKind>> {
    match first {
        ' ' | '\t' | '\n' => return scanner.skip(|next| matches!(next, ' ' | '\t' | '\n')),
        '#' => return scanner.skip_line(),
        '0'..='9' => scanner.integer(),
        '"' | '\'' => scanner.string(first, unescape),
        '$' => global(scanner),
        'A'..='Z' | 'a'..='z' => Ok(Scanner::keyword_or_name(scanner.ascii_word(), KEYWORDS)),
        _ => scanner.symbol(SYMBOLS),
    }
    .map(Some)
}

fn global(scanner: &mut Scanner<'_>) -> Parsed<TokenKind> {
    scanner.eat("$");
    match scanner.ascii_word() {
        "" => Err(scanner.error("a name must follow `$` directly")),
        _ => Ok(TokenKind::Global(scanner.taken().into())),
    }
}

fn unescape(escaped: char) -> Option<char> {
    match escaped {
        'n' => Some('\n'),
        't' => Some('\t'),
        '"' | '\'' | '\\' => Some(escaped),
        _ => None,
    }
}
