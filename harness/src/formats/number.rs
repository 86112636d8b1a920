//! Numbers as people write them: `2.5`, `2,5`, `10.0`, `1 000`, `1E+05`.

use cppg::Decimal;

/// Marks that only ever separate thousands.
const GROUPING: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '\u{2019}'];

fn is_grouped(whole: &str, mark: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+']).split(mark);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or("");
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0') && digits(first);
    leads && groups.all(|group| group.len() == 3 && digits(group))
}

/// The decimal mark that `text` shows beyond doubt. `1,250` shows none.
pub fn evident_mark(text: &str) -> Option<char> {
    let mark = text.chars().rfind(|c| matches!(c, '.' | ','))?;
    let numeric = text.chars().all(|c| c.is_ascii_digit() || ".,+-eE".contains(c));
    (numeric && !is_grouped(text, |c| c == mark) && text.matches(mark).count() == 1).then_some(mark)
}

/// Rewrites `text` with a decimal point and no grouping. `mark` is its file's decimal mark.
fn plain(text: &str, mark: Option<char>) -> Result<String, String> {
    // Spreadsheets keep a number as text with a leading apostrophe, or as ="10".
    let text = text.trim().trim_start_matches('\'');
    let text = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(text)
        .replace('\u{2212}', "-");
    let lone_mark = text.matches(['.', ',']).count() == 1 && !text.contains(GROUPING);
    if lone_mark && mark.is_none() && is_grouped(&text, |c| matches!(c, '.' | ',')) {
        let (whole, fraction) = (text.replace(['.', ','], ""), text.replace(',', "."));
        return Err(format!(
            "{text:?} is ambiguous: write {whole}, or {fraction}0 for the fraction"
        ));
    }
    let last_once =
        text.chars().rfind(|c| matches!(c, '.' | ',')).filter(|&c| text.matches(c).count() == 1);
    let mark = if lone_mark { evident_mark(&text).or(mark) } else { last_once };
    let (whole, fraction) = mark.and_then(|mark| text.split_once(mark)).unwrap_or((&text, ""));
    let groups = |c: char| GROUPING.contains(&c) || matches!(c, '.' | ',');
    if whole.contains(groups) && !is_grouped(whole, groups) {
        return Ok(text.clone());
    }
    let point = if mark.is_some_and(|mark| text.contains(mark)) { "." } else { "" };
    Ok(format!("{}{point}{fraction}", whole.replace(groups, "")))
}

pub fn exact(text: &str, mark: Option<char>) -> Result<Decimal, String> {
    match text.parse::<i64>() {
        Ok(whole) => Ok(whole.into()),
        Err(_) => plain(text, mark)?.parse().map_err(|error: cppg::Error| error.to_string()),
    }
}

/// As [`exact`], but a value with the noise of binary floats, such as 0.30000000000000004, is
/// read as the decimal of 15 digits that it stands for.
pub fn computed(text: &str, mark: Option<char>) -> Result<Decimal, String> {
    exact(text, mark).or_else(|error| {
        let value: f64 = plain(text, mark)?.parse().map_err(|_| error.clone())?;
        format!("{value:.14e}")
            .parse()
            .or_else(|_| format!("{value:.12}").parse())
            .map_err(|_| error)
    })
}

pub fn is_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit()) && computed(text, Some('.')).is_ok()
}

pub fn whole<T: TryFrom<i128>>(value: Decimal) -> Result<T, String> {
    match value.to_integer() {
        None => Err(format!("{value} is not a whole number")),
        Some(whole) if whole < 0 => Err(format!("{value} is negative")),
        Some(whole) => T::try_from(whole).map_err(|_| format!("{value} is past the limit")),
    }
}

/// A guarantee as the paper writes it.
pub fn fraction(guarantee: f64) -> String {
    let denominator =
        (1..=30).map(f64::from).find(|d| ((guarantee * d).round() - guarantee * d).abs() < 1e-9);
    denominator
        .filter(|&d| d > 1.0)
        .map_or(guarantee.to_string(), |d| format!("{}/{d}", (guarantee * d).round()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_forms_have_their_values() {
        for (text, mark, value) in [
            ("2,5", None, "2.5"),
            ("10.0", Some(','), "10"),
            ("0,125", None, "0.125"),
            ("1.250", Some('.'), "1.25"),
            ("1.250", Some(','), "1250"),
            ("1,250", Some('.'), "1250"),
            ("1,000,000", None, "1000000"),
            ("1.234,5", None, "1234.5"),
            ("1\u{A0}234,500", None, "1234.5"),
            ("1,00E+05", None, "100000"),
            ("'7", None, "7"),
            ("\u{2212}1", None, "-1"),
        ] {
            assert_eq!(exact(text, mark).unwrap().to_string(), value, "{text}");
        }
        for text in ["1,250", "1.250", "1 2", "1,2,3", "1.2.3", "12%", "2-May", "1,5.2", ""] {
            assert!(exact(text, None).is_err(), "{text}");
        }
        assert_eq!(computed("0.30000000000000004", None).unwrap().to_string(), "0.3");
        assert!(computed("NaN", None).is_err());
    }
}
