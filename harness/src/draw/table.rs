//! A table of text, in every form that we print.

use anyhow::Result;
use maud::{Markup, html};

use super::markup::{self, Printable};
use crate::formats::output;

/// A cell that is not known.
pub const UNKNOWN: &str = "–";
/// About this many characters fit across a two-column page at the size of our LaTeX tables.
const PAGE_CHARACTERS: usize = 112;
const PAGE_LINES: usize = 48;

/// A row of values of different types.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { [$($value.to_string()),*] };
}
pub(crate) use cells;

#[derive(Clone)]
pub struct Table {
    /// The stem of its files. It is ours, never a user's text.
    pub name: String,
    pub caption: String,
    header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(name: &str, caption: &str, header: &[&str]) -> Self {
        Self {
            name: name.into(),
            caption: caption.into(),
            header: header.iter().map(|&cell| cell.into()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    pub fn ratio(value: Option<f64>) -> String {
        value.map_or(UNKNOWN.into(), |value| format!("{value:.4}"))
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &String> {
        self.rows.iter().map(move |row| &row[index])
    }

    fn is_numeric(&self, index: usize) -> bool {
        let is_figure = |cell: &str| {
            cell.replace(" to ", "/").split('/').all(|part| part.parse::<f64>().is_ok())
        };
        self.column(index)
            .all(|cell| [UNKNOWN, "", "never"].contains(&cell.as_str()) || is_figure(cell))
    }

    fn width(&self, index: usize) -> usize {
        self.column(index)
            .chain([&self.header[index]])
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    }

    /// The header and then the rows, each cell written by `cell` and joined by `between`.
    fn lines(&self, between: &str, cell: impl Fn(usize, &str) -> String) -> Vec<String> {
        let line = |row: &Vec<String>| {
            row.iter().enumerate().map(|(i, text)| cell(i, text)).collect::<Vec<_>>().join(between)
        };
        [&self.header].into_iter().chain(&self.rows).map(line).collect()
    }

    pub fn text(&self) -> String {
        let columns: Vec<(usize, bool)> =
            (0..self.header.len()).map(|i| (self.width(i), self.is_numeric(i))).collect();
        let lines = self.lines("  ", |index, text| {
            let (text, (width, numeric)): (String, _) =
                (text.chars().map(markup::printable).collect(), columns[index]);
            let padding = " ".repeat(width - text.chars().count());
            if numeric { padding + &text } else { text + &padding }
        });
        lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let safe = |cell: &String| {
            if cell.parse::<f64>().is_ok() && !cell.starts_with('+') {
                cell.clone()
            } else {
                output::guard_cell(cell)
            }
        };
        let header: Vec<&str> = self.header.iter().map(String::as_str).collect();
        output::csv(&header, self.rows.iter().map(|row| row.iter().map(safe).collect()))
    }

    pub fn markdown(&self) -> String {
        let mut lines = self.lines(" | ", |_, text| markup::markdown(text));
        let rule: Vec<&str> = (0..self.header.len())
            .map(|i| if self.is_numeric(i) { "---:" } else { "---" })
            .collect();
        lines.insert(1, rule.join(" | "));
        let body: String = lines.iter().map(|line| format!("| {line} |\n")).collect();
        format!("{}\n\n{body}", markup::markdown(&self.caption))
    }

    pub fn html(&self) -> Markup {
        let classes: Vec<_> =
            (0..self.header.len()).map(|i| self.is_numeric(i).then_some("n")).collect();
        html! {
            div.scroll { table {
                caption { (Printable(&self.caption)) }
                thead { tr {
                    @for (text, class) in self.header.iter().zip(&classes) {
                        th class=[class] { (Printable(text)) }
                    }
                } }
                tbody {
                    @for row in &self.rows {
                        "\n"
                        tr { @for (text, class) in row.iter().zip(&classes) {
                            td class=[class] { (Printable(text)) }
                        } }
                    }
                }
            } }
            "\n"
        }
    }

    /// A booktabs float across both columns. Where the cells are too long for the page, the widest
    /// columns wrap, and a table too long for it goes on in further floats. Figures are narrower than
    /// letters and hard to read in two lines, so they do not make their column wrap.
    pub fn latex(&self) -> String {
        let natural: Vec<usize> = (0..self.header.len()).map(|i| self.width(i)).collect();
        let fits = |most: &usize| {
            natural.iter().map(|width| width.min(most) + 2).sum::<usize>() <= PAGE_CHARACTERS
        };
        let most = (6..=PAGE_CHARACTERS).rev().find(fits).unwrap_or(6);
        let numeric: Vec<bool> = (0..natural.len()).map(|i| self.is_numeric(i)).collect();
        let wraps = |index: usize| match numeric[index] {
            true => self.header[index].chars().count() > most,
            false => natural[index] > most,
        };
        let specification = |index: usize| match (wraps(index), numeric[index]) {
            (true, _) => format!("p{{{:.3}\\textwidth}}", most as f64 / PAGE_CHARACTERS as f64),
            (false, numeric) => if numeric { "r" } else { "l" }.into(),
        };
        let lines = self.lines(" & ", |index, text| match (wraps(index), numeric[index]) {
            (true, true) => format!("\\raggedleft {}", markup::latex(text)),
            (true, false) => format!("\\raggedright {}", markup::latex(text)),
            (false, _) => markup::latex(text),
        });
        let mut floats = vec![(0, String::new())];
        for (row, line) in self.rows.iter().zip(&lines[1..]) {
            let wrapped = (0..row.len()).filter(|&index| wraps(index));
            let height = wrapped.map(|i| row[i].chars().count().div_ceil(most)).fold(1, usize::max);
            match floats.last_mut().filter(|float| float.0 + height <= PAGE_LINES) {
                Some(float) => {
                    *float = (float.0 + height, format!("{}{line} \\tabularnewline\n", float.1))
                }
                None => floats.push((height, format!("{line} \\tabularnewline\n"))),
            }
        }
        let columns: String = (0..natural.len()).map(specification).collect();
        let float = |(index, (_, body)): (usize, &(usize, String))| {
            let caption = match index {
                0 => format!(
                    "\\caption{{{}}}\\label{{tab:{}}}",
                    markup::latex(&self.caption),
                    self.name
                ),
                _ => "\\caption{The table before, continued.}".into(),
            };
            format!(
                "\\begin{{table*}}\n\\centering\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n{caption}\\smallskip\n\
                 \\begin{{tabular}}{{@{{}}{columns}@{{}}}}\n\\toprule\n{} \\tabularnewline\n\\midrule\n{body}\
                 \\bottomrule\n\\end{{tabular}}\n\\end{{table*}}\n",
                lines[0]
            )
        };
        floats.iter().enumerate().map(float).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_latex_long_text_wraps_and_figures_do_not() {
        let mut table = Table::new("wide", "Too wide for the page.", &["a"; 13]);
        table.push(["1.37 to 1.41", "a few words"].into_iter().chain(["1234567"; 11]));
        let latex = table.latex();
        assert!(latex.contains(r"{@{}rp{"), "{latex}");
        assert!(
            latex.contains("\n1.37 to 1.41 & \\raggedright a few words & 1234567 &"),
            "{latex}"
        );
    }
}
