use facit_runtime::front::{Parsed, Scanner, TokenKind};

const KEYWORDS: &[&str] = &[
    "def", "return", "break", "print", "input", "true", "false", "if", "elseif", "else", "while", "for", "not", "and",
    "xor", "or",
];
const SYMBOLS: &[&str] = &[
    "++", "--", "==", "!=", "<>", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "%", "(", ")", "[", "]", "{", "}",
    ",", ":", ";",
];

pub(crate) fn token(scanner: &mut Scanner<'_>, first: char) -> Parsed<Option<TokenKind>> {
    match first {
        ' ' | '\t' | '\n' => return scanner.skip(|next| matches!(next, ' ' | '\t' | '\n')),
        '/' if scanner.eat("//") => return scanner.skip_line(),
        '/' if scanner.eat("/*") => return scanner.skip_block_comment(),
        '0'..='9' => scanner.number(starts_name),
        '"' => scanner.string('"', |escaped| Some(unescape(escaped))),
        '\'' => scanner.string('\'', |escaped| matches!(escaped, '\'' | '\\').then_some(escaped)),
        '@' => global(scanner),
        _ if starts_name(first) => Ok(Scanner::keyword_or_name(plain_spelling(scanner.ascii_word()), KEYWORDS)),
        _ => scanner.symbol(SYMBOLS),
    }
    .map(Some)
}

fn starts_name(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_'
}

fn global(scanner: &mut Scanner<'_>) -> Parsed<TokenKind> {
    scanner.eat("@");
    match scanner.ascii_word() {
        name if name.starts_with(starts_name) => Ok(TokenKind::Global(name.into())),
        _ => Err(scanner.error("a name must follow `@` directly")),
    }
}

fn plain_spelling(word: &str) -> &str {
    match word {
        "If" => "if",
        "Elseif" | "elseIf" | "ElseIf" => "elseif",
        "Else" => "else",
        "While" => "while",
        "For" => "for",
        "Not" => "not",
        "And" => "and",
        "Xor" => "xor",
        "Or" => "or",
        _ => word,
    }
}

fn unescape(escaped: char) -> char {
    match escaped {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        _ => escaped,
    }
}
