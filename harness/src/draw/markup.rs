//! Text that stays text in HTML and XML, Markdown and LaTeX.

/// Line breaks become spaces, and other characters that no document may hold become visible.
pub fn printable(c: char) -> char {
    match c {
        '\n' | '\r' | '\t' => ' ',
        '\u{FFFE}' | '\u{FFFF}' => '\u{FFFD}',
        _ if c.is_control() => '\u{FFFD}',
        _ => c,
    }
}

/// Text for a maud template, which escapes it, with every character made [`printable`].
pub struct Printable<'a>(pub &'a str);

impl maud::Render for Printable<'_> {
    fn render_to(&self, buffer: &mut String) {
        self.0.chars().map(printable).collect::<String>().render_to(buffer);
    }
}

fn escape(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    text.chars().map(printable).map(|c| replacement(c).unwrap_or_else(|| c.into())).collect()
}

/// Safe in content and in quoted attributes, of XML too.
pub fn html(text: &str) -> String {
    escape(text, |c| {
        let entities =
            [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
        entities.into_iter().find(|entity| entity.0 == c).map(|entity| entity.1.into())
    })
}

pub fn markdown(text: &str) -> String {
    escape(text, |c| match c {
        '&' | '<' | '>' => Some(html(&c.to_string())),
        _ => "\\`*_[]|~$!#".contains(c).then(|| format!("\\{c}")),
    })
}

/// Compiles with pdfLaTeX and no package, whatever the text.
pub fn latex(text: &str) -> String {
    const MATHS: [(char, &str); 21] = [
        ('<', "<"),
        ('>', ">"),
        ('|', "|"),
        ('×', r"\times"),
        ('≤', r"\le"),
        ('≥', r"\ge"),
        ('−', "-"),
        ('α', r"\alpha"),
        ('β', r"\beta"),
        ('γ', r"\gamma"),
        ('ε', r"\varepsilon"),
        ('²', "^2"),
        ('→', r"\to"),
        ('·', r"\cdot"),
        ('′', "'"),
        ('\\', r"\backslash"),
        ('~', r"\sim"),
        ('∞', r"\infty"),
        ('*', "*"),
        ('{', r"\{"),
        ('}', r"\}"),
    ];
    escape(text, |c| match c {
        '&' | '%' | '$' | '#' | '_' => Some(format!("\\{c}")),
        '^' => Some(r"\^{}".into()),
        '"' => Some("\\texttt{\"}".into()),
        // A bracket after a row's end would be read as its argument.
        '[' | ']' | '`' => Some(format!("{{{c}}}")),
        '–' => Some("--".into()),
        '…' => Some(r"\dots{}".into()),
        _ => match MATHS.iter().find(|entry| entry.0 == c) {
            Some((_, maths)) => Some(format!("${maths}$")),
            None if c.is_ascii() || (('À'..='ÿ').contains(&c) && !"ÐÞðþ".contains(c)) => None,
            None => Some(format!("{{[U+{:04X}]}}", u32::from(c))),
        },
    })
}
