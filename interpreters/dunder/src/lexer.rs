use facit_runtime::front::{Input, Parsed, Scanner, Token, TokenKind, tokenize};
use facit_runtime::ir::Literal;

const KEYWORDS: &[&str] = &["def", "else", "false", "if", "print", "return", "true", "while"];
const SYMBOLS: &[&str] =
    &["==", "!=", "<=", ">=", "+", "-", "*", "/", "=", "<", ">", "(", ")", "{", "}", "|", ",", ";", "\n"];
/// The tokens after which a line goes on in the next.
const CONTINUING: &[&str] = &["else", "+", "-", "*", "/", "=", "==", "!=", "<", "<=", ">", ">=", ",", "|", "{"];

/// The tokens of `input`, without the line ends that mean nothing.
pub(crate) fn tokens(input: Input<'_>) -> Vec<Token> {
    let mut kept = Vec::<Token>::new();
    let mut brackets = Vec::new();
    let last_word = |kept: &[Token]| kept.last().map_or("", Token::word);
    for token in tokenize(input, token) {
        match token.word() {
            "\n" if brackets.last() == Some(&"(") || CONTINUING.contains(&last_word(&kept)) => continue,
            "else" => while kept.pop_if(|last| last.word() == "\n").is_some() {},
            open @ ("(" | "{") => brackets.push(open),
            ")" | "}" => _ = brackets.pop(),
            _ => {}
        }
        kept.push(token);
    }
    kept
}

fn token(scanner: &mut Scanner<'_>, first: char) -> Parsed<Option<TokenKind>> {
    match first {
        ' ' | '\t' => return scanner.skip(|next| matches!(next, ' ' | '\t')),
        '#' => return scanner.skip_line(),
        '/' if scanner.eat("//") => return scanner.skip_line(),
        '/' if scanner.eat("/*") => return block_comment(scanner),
        _ if first.is_ascii_digit() || scanner.at_fraction() => scanner.number(is_letter),
        '"' | '\'' => string(scanner, first),
        _ if is_letter(first) => word(scanner),
        _ => scanner.symbol(SYMBOLS),
    }
    .map(Some)
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_'
}

/// A comment runs on through the last `*/` before the next `/*`.
fn block_comment(scanner: &mut Scanner<'_>) -> Parsed<Option<TokenKind>> {
    scanner.skip_block_comment()?;
    let stretch = scanner.rest().split_once("/*").map_or(scanner.rest(), |(before, _)| before);
    scanner.advance(stretch.rfind("*/").map_or(0, |last| last + 2));
    Ok(None)
}

fn string(scanner: &mut Scanner<'_>, quote: char) -> Parsed<TokenKind> {
    scanner.advance(1);
    let unclosed = || scanner.error(format!("this string is never closed with {quote}")).unfinished();
    let (text, _) = scanner.rest().split_once(quote).ok_or_else(unclosed)?;
    scanner.advance(text.len() + 1);
    Ok(TokenKind::Literal(Literal::Text(text.into())))
}

fn word(scanner: &mut Scanner<'_>) -> Parsed<TokenKind> {
    match scanner.ascii_word() {
        "_" => Err(scanner.error("`_` alone is no name")),
        word if word.starts_with(char::is_uppercase) => Err(scanner.error("a name cannot begin with a capital letter")),
        word => Ok(Scanner::keyword_or_name(word, KEYWORDS)),
    }
}
