//! The Markdown of a rule's text, as the few kinds of span that a report shows.

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

/// Whatever is neither code nor stressed is plain: a link gives its label, and HTML stays as it was written.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Span {
    Plain(String),
    Code(String),
    Stressed(String),
}

/// `markdown` is one line.
pub(crate) fn spans(markdown: &str) -> Vec<Span> {
    // After an entity, a leading `#` or `-` starts no heading or list.
    let paragraph = format!("&#32;{markdown}");
    let mut spans = Vec::new();
    let mut stress = 0;
    for event in Parser::new(&paragraph).skip(2) {
        match event {
            Event::Start(Tag::Emphasis | Tag::Strong) => stress += 1,
            Event::End(TagEnd::Emphasis | TagEnd::Strong) => stress -= 1,
            Event::Code(code) => spans.push(Span::Code(code.into_string())),
            Event::Text(text) if stress > 0 => spans.push(Span::Stressed(text.into_string())),
            Event::Text(text) | Event::InlineHtml(text) => spans.push(Span::Plain(text.into_string())),
            _ => {}
        }
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(markdown: &str) -> String {
        let show = |span| match span {
            Span::Plain(text) => text,
            Span::Code(code) => format!("({code})"),
            Span::Stressed(text) => text.to_uppercase(),
        };
        spans(markdown).into_iter().map(show).collect()
    }

    #[test]
    fn only_code_and_stress_are_markup() {
        assert_eq!(shown("*Live* scopes: `a * b * c`, `` ` `` and **all**"), "LIVE scopes: (a * b * c), (`) and ALL");
        assert_eq!(shown("# is [a mark](x.md), <b> too; 2 * 3 * 4"), "# is a mark, <b> too; 2 * 3 * 4");
        assert_eq!(shown(""), "");
    }
}
