use facit_runtime::front::{Parsed, Scanner, TokenKind};

/// The keyword that every spelling of main stands for.
pub(crate) const MAIN: &str = "codeGoBrrrr";

const KEYWORDS: &[&str] = &[
    "int", "float", "bool", "char", "string", "void", "array", "if", "elif", "else", "while", "for", "break", "return",
    "print", "input", "True", "False",
];
const SYMBOLS: &[&str] = &[
    "**=", "**", "==", "!=", "<=", ">=", "&&", "||", "+=", "-=", "*=", "/=", "++", "--", "+", "-", "*", "/", "%", "<",
    ">", "=", "(", ")", "[", "]", "{", "}", ",", ";", ".",
];

pub(crate) fn token(scanner: &mut Scanner<'_>, first: char) -> Parsed<Option<TokenKind>> {
    match first {
        ' ' | '\t' | '\n' => return scanner.skip(|next| matches!(next, ' ' | '\t' | '\n')),
        '#' => return scanner.skip_line(),
        '/' if scanner.eat("//") => return scanner.skip_line(),
        '/' if scanner.eat("/*") => {
            Err(scanner.error("there are no block comments").with_hint("begin each line with `//`"))
        }
        _ if first.is_ascii_digit() || scanner.at_fraction() => scanner.number(is_letter),
        '"' => scanner.string('"', |_| None),
        '\'' => character(scanner),
        _ if is_letter(first) => word(scanner),
        _ => scanner.symbol(SYMBOLS),
    }
    .map(Some)
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || "_åäöÅÄÖ".contains(character)
}

fn character(scanner: &mut Scanner<'_>) -> Parsed<TokenKind> {
    scanner.eat("'");
    let character = scanner.rest().chars().next().filter(|character| *character != '\n');
    scanner.advance(character.map_or(0, char::len_utf8));
    match character {
        Some(character) if scanner.eat("'") => Ok(TokenKind::Character(character)),
        _ => {
            let error = scanner.error("a char is exactly one character between two `'`");
            Err(error.with_hint("a string stands between two `\"`"))
        }
    }
}

fn word(scanner: &mut Scanner<'_>) -> Parsed<TokenKind> {
    let word = scanner.take_while(|next| is_letter(next) || next.is_ascii_digit());
    match Scanner::keyword_or_name(word, KEYWORDS) {
        _ if is_main(word) => Ok(TokenKind::Fixed(MAIN)),
        TokenKind::Name(_) if !word.starts_with(char::is_lowercase) => {
            Err(scanner.error("a name must begin with a lower-case letter"))
        }
        TokenKind::Name(_) if word.contains(char::is_numeric) => Err(scanner.error("a name cannot have a digit in it")),
        token => Ok(token),
    }
}

fn is_main(word: &str) -> bool {
    let growl = word.strip_prefix("codeGoBrr").or_else(|| word.strip_prefix("codeGobrr"));
    growl.is_some_and(|growl| growl.bytes().all(|letter| letter == b'r'))
}
