//! Tables as spreadsheets save them. Suites, stop lists, baselines and results are all read here.

mod row;

use anyhow::Result;
use csv::StringRecord;

pub use self::row::Row;
use super::fields::{Fields, fold, misspelling_of};
use super::number;
use super::text::Text;
use crate::failure::refuse;
use crate::formats::output::{note, note_once};

/// In order of preference: a file with semicolons may have decimal commas, but not the reverse.
pub const DELIMITERS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];
/// A header is looked for in this many rows.
const MOST_TITLE_ROWS: usize = 50;
/// These columns name the sites of a map. `NA`, `#1` and `1,5` are names like any other there.
const SITE_COLUMNS: [&str; 4] = ["from", "to", "node", "site"];

/// These columns of an instance hold paths and places. A comma in them is no decimal mark.
const PLACE_COLUMNS: [&str; 5] = ["map", "start", "end", "within", "homes"];

fn holds_names(column: &str) -> bool {
    column == "name" || SITE_COLUMNS.contains(&column)
}

/// The columns that a kind of table has.
pub struct Schema<'a> {
    pub required: &'a [&'a str],
    pub optional: &'a [&'a str],
    /// Whether a table of just the required numbers, in order, may go without a header.
    pub header_is_optional: bool,
    pub most_rows: usize,
}

/// What few kinds of table need.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    /// Optional columns that came after a release. A file may have had a column of its own with a
    /// similar name before, so none is refused as a slip for these.
    pub later: &'a [&'a str],
    /// Whether rows are about people, so that no message may quote a cell.
    pub is_private: bool,
    /// Whether every cell of several lines must have its quotes in order.
    pub checks_quotes: bool,
}

pub struct Table<'a> {
    extras: Extras<'a>,
    text: &'a Text,
    delimiter: u8,
    /// Folded.
    header: Vec<String>,
    /// Columns that a row does not have as [`Fields`].
    hidden: Vec<&'static str>,
    /// How many records come before the data.
    preamble: usize,
    /// How many cells a row needs to reach the last known column.
    needed_cells: usize,
    /// Whether the first column takes any text: it is the name, or a column that we ignore.
    begins_with_label: bool,
    decimal_mark: Option<char>,
}

fn records(text: &Text, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(delimiter);
    // Flexible records of valid UTF-8 in memory have no way to fail.
    reader.from_reader(text.content.as_bytes()).into_records().flatten()
}

fn cells(record: &StringRecord, delimiter: u8) -> Vec<&str> {
    fn tidy(cell: &str) -> &str {
        let trimmed = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200B}');
        // A quote after a space is not seen by the CSV reader.
        let quoted = trimmed.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        quoted.filter(|_| cell.starts_with(' ')).map_or(trimmed, str::trim)
    }
    record.iter().map(tidy).filter(|cell| delimiter != b' ' || !cell.is_empty()).collect()
}

impl<'a> Table<'a> {
    pub fn open(text: &'a Text, schema: &Schema) -> Result<Self> {
        Self::open_with(text, schema, Extras::default())
    }

    pub fn open_with(text: &'a Text, schema: &Schema, extras: Extras<'a>) -> Result<Self> {
        let schema = &Schema { optional: &[schema.optional, extras.later].concat(), ..*schema };
        let (name, limit) = (&text.name, schema.most_rows);
        if text
            .content
            .lines()
            .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
            .nth(limit + MOST_TITLE_ROWS)
            .is_some()
        {
            refuse!("{name} has more rows than the limit of {limit}");
        }
        let bare = || Self::without_header(text, schema).filter(|_| schema.header_is_optional);
        let Some(mut table) = Self::with_header(text, schema, extras)?.or_else(bare) else {
            refuse!(
                "{name}: no header row with the columns {} was found",
                schema.required.join(", ")
            );
        };
        table.extras = extras;
        let known = |column: &String| {
            schema.required.iter().chain(schema.optional).any(|name| name == column)
        };
        table.needed_cells = table.header.iter().rposition(known).map_or(0, |last| last + 1);
        table.begins_with_label =
            holds_names(&table.header[0]) || table.header[0] == "map" || !known(&table.header[0]);
        let mut marks = [false; 2];
        for record in records(text, table.delimiter).skip(table.preamble) {
            let numbers = table.header.iter().zip(cells(&record, table.delimiter));
            for (_, cell) in numbers.filter(|(column, _)| {
                known(column) && !holds_names(column) && !PLACE_COLUMNS.contains(&column.as_str())
            }) {
                number::evident_mark(cell)
                    .into_iter()
                    .for_each(|mark| marks[usize::from(mark == ',')] = true);
            }
        }
        table.decimal_mark = match marks {
            [false, true] => Some(','),
            [true, false] => Some('.'),
            _ => None,
        };
        Ok(table)
    }

    /// The same table, whose rows give these columns only as [cells](Row::cell).
    pub fn hiding(self, hidden: Vec<&'static str>) -> Self {
        Self { hidden, ..self }
    }

    /// Whether a row that could be the header has all these columns.
    pub fn has_columns(text: &Text, columns: &[&str]) -> bool {
        DELIMITERS.into_iter().any(|delimiter| {
            records(text, delimiter).take(MOST_TITLE_ROWS).any(|record| {
                let header: Vec<String> = cells(&record, delimiter).into_iter().map(fold).collect();
                columns.iter().all(|column| header.iter().any(|cell| cell == column))
            })
        })
    }

    fn new(text: &'a Text, delimiter: u8, header: Vec<String>, preamble: usize) -> Self {
        Self {
            extras: Extras::default(),
            text,
            delimiter,
            header,
            hidden: Vec::new(),
            preamble,
            needed_cells: 0,
            begins_with_label: false,
            decimal_mark: None,
        }
    }

    /// Takes the row, under any delimiter, that names the most required columns.
    fn with_header(text: &'a Text, schema: &Schema, extras: Extras<'a>) -> Result<Option<Self>> {
        let mut best = None;
        let mut most = (0, 0);
        for delimiter in DELIMITERS {
            for (index, record) in records(text, delimiter).take(MOST_TITLE_ROWS).enumerate() {
                let header: Vec<String> = cells(&record, delimiter).into_iter().map(fold).collect();
                let named = |names: &[&str]| {
                    names.iter().filter(|&name| header.iter().any(|cell| cell == name)).count()
                };
                let score = (named(schema.required), named(schema.optional));
                // Any title is a row of words, so under spaces a partial match means nothing.
                if score > most
                    && (delimiter != b' ' || score.0 == schema.required.len() && most.0 < score.0)
                {
                    (most, best) = (
                        score,
                        Some((
                            line_of(text, &record),
                            Self::new(text, delimiter, header, index + 1),
                        )),
                    );
                }
            }
        }
        let Some((line, mut table)) = best else { return Ok(None) };
        table.extras = extras;
        table.check_header(line, schema)?;
        table.check_titles(line, schema)?;
        Ok(Some(table))
    }

    fn without_header(text: &'a Text, schema: &Schema) -> Option<Self> {
        let is_data = |delimiter: u8, record: &StringRecord| {
            let cells = cells(record, delimiter);
            let numbers =
                cells.iter().take_while(|cell| number::computed(cell, Some('.')).is_ok()).count();
            numbers == schema.required.len() && cells[numbers..].iter().all(|cell| cell.is_empty())
        };
        let filled = |record: &StringRecord| record.iter().any(|cell| !cell.trim().is_empty());
        let delimiter = DELIMITERS
            .into_iter()
            .find(|&d| records(text, d).find(filled).is_some_and(|first| is_data(d, &first)))?;
        Some(Self::new(
            text,
            delimiter,
            schema.required.iter().map(|&name| name.into()).collect(),
            0,
        ))
    }

    fn check_header(&self, line: u64, schema: &Schema) -> Result<()> {
        let known = || schema.required.iter().chain(schema.optional).copied();
        let absent = || known().filter(|name| !self.header.iter().any(|column| column == name));
        let (file, mut ignored) = (&self.text.name, Vec::new());
        for (index, column) in
            self.header.iter().enumerate().filter(|(_, column)| !column.is_empty())
        {
            let place = || format!("{file}, line {line}, column {}", index + 1);
            if !known().any(|name| name == column) {
                if let Some(meant) = misspelling_of(
                    column,
                    absent().filter(|name| !self.extras.later.contains(name)),
                ) {
                    refuse!("{}: the column {column:?} is unknown; did you mean {meant}?", place());
                }
                // Below the first row, what we take for the header might be somebody's row.
                let may_be_quoted = !self.extras.is_private || self.preamble == 1;
                ignored.push(if may_be_quoted { column.clone() } else { (index + 1).to_string() });
            } else if self.header[..index].contains(column) {
                refuse!("{}: the column {column} appears twice", place());
            }
        }
        if let Some(missing) = absent().find(|name| schema.required.contains(name)) {
            refuse!("{file}, line {line}: the column {missing} is missing");
        }
        match (ignored.join(", "), self.extras.is_private) {
            (columns, _) if columns.is_empty() => {}
            // The assignments keep them.
            (columns, true) => note_once(format_args!(
                "{file}, line {line}: columns that have no effect on the routes: {columns}"
            )),
            (columns, false) => {
                note(format_args!("warning: {file}, line {line}: ignoring the columns {columns}"))
            }
        }
        Ok(())
    }

    /// Sorting a sheet, or joining two files, can leave data above the header, among the titles.
    fn check_titles(&self, header_line: u64, schema: &Schema) -> Result<()> {
        for record in records(self.text, self.delimiter).take(self.preamble - 1) {
            let row = self.row(&record);
            let numbers = row.cells.iter().filter(|cell| number::is_number(cell)).count();
            let in_place = |name: &&str| {
                row.text(name).is_some_and(|cell| holds_names(name) || number::is_number(cell))
            };
            let only_numbers = row.cells.iter().filter(|cell| !cell.is_empty()).count() == numbers;
            let is_data = schema
                .required
                .iter()
                .filter(|name| !["method", "map"].contains(name))
                .all(in_place)
                || only_numbers && numbers >= schema.required.len();
            if is_data && !row.is_title_comment() {
                refuse!(
                    "{}: this row of data stands above the header, which is on line {header_line}",
                    row.place(None)
                );
            }
        }
        Ok(())
    }

    fn row<'r>(&'r self, record: &'r StringRecord) -> Row<'r> {
        Row { table: self, line: line_of(self.text, record), cells: cells(record, self.delimiter) }
    }

    /// The folded names of the columns.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.header.iter().map(String::as_str).filter(|column| !column.is_empty())
    }

    /// The header as it was written, up to its last name.
    pub fn written_header(&self) -> Vec<String> {
        let Some(index) = self.preamble.checked_sub(1) else { return self.header.clone() };
        let record = records(self.text, self.delimiter).nth(index).unwrap_or_default();
        self.row(&record).written()
    }

    pub fn has_semicolons_and_decimal_commas(&self) -> (bool, bool) {
        let has_decimal_commas = self.decimal_mark == Some(',');
        (self.delimiter == b';' || has_decimal_commas, has_decimal_commas)
    }

    /// Whether it has this one of its [`Extras::later`] columns.
    pub fn reads(&self, later: &str) -> bool {
        self.extras.later.contains(&later) && self.columns().any(|column| column == later)
    }

    /// Reads every data row. Empty rows, comments and repeats of the header are not data.
    pub fn map<T>(&self, read: impl Fn(&Row) -> Result<T>) -> Result<Vec<T>> {
        self.map_then(read, |_, value| Ok(value))
    }

    /// As [`Self::map`], with a second step that may remember earlier rows. `read` cannot, as it
    /// is also tried on other readings of a doubtful row.
    pub fn map_then<T, U>(
        &self,
        read: impl Fn(&Row) -> Result<T>,
        mut keep: impl FnMut(&Row, T) -> Result<U>,
    ) -> Result<Vec<U>> {
        let mut values = Vec::new();
        for record in records(self.text, self.delimiter).skip(self.preamble) {
            let row = self.row(&record);
            let filled =
                row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
            if filled == 0
                || row.is_comment()
                || row.cells.iter().map(|cell| fold(cell)).eq(self.header.iter().cloned())
            {
                continue;
            }
            if self.begins_with_label && row.cells[0].starts_with('#') {
                let first = if self.extras.is_private {
                    "the first cell".into()
                } else {
                    format!("{:?}", row.cells[0])
                };
                note(format_args!(
                    "warning: {}: {first} is read as a name, not as a comment",
                    row.place(None)
                ));
            }
            let named = self
                .header
                .iter()
                .rposition(|column| !column.is_empty())
                .map_or(0, |last| last + 1);
            if self.extras.is_private && (named + 1..=self.header.len()).contains(&filled) {
                refuse!(
                    "{}, column {filled}: this column has no heading: give it one",
                    row.place(None)
                );
            }
            if filled > named
                || row.cells.len() < self.needed_cells
                || row.may_hide_a_decimal_comma(|other| read(other).is_ok())
            {
                let hint = if self.delimiter == b',' {
                    " (a decimal comma needs quotes, or semicolons between cells)"
                } else {
                    ""
                };
                let place =
                    format!("{}, column {}", row.place(None), row.cells.len().min(named) + 1);
                refuse!(
                    "{place}: the row has {} cells, but the header has {named}{hint}",
                    row.cells.len()
                );
            }
            // An open quote takes in the rest of the file, rows and all.
            if let Some(index) = record
                .iter()
                .position(|cell| self.hides_rows(&record, cell, |other| read(other).is_ok()))
            {
                refuse!("{}, column {}: a quote is not closed", row.place(None), index + 1);
            }
            values.push(keep(&row, read(&row)?)?);
        }
        Ok(values)
    }

    /// Whether a cell of several lines holds rows, and not an address. It does if a line is as wide
    /// as a row, and either is a valid one or the cell's quotes are not in order.
    fn hides_rows(
        &self,
        record: &StringRecord,
        cell: &str,
        is_valid: impl Fn(&Row) -> bool,
    ) -> bool {
        let is_closed = || {
            let start = record.position().map_or(0, |position| position.byte() as usize);
            self.text.content[start..].contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
        };
        cell.lines().skip(1).any(|line| {
            if self.extras.checks_quotes && !is_closed() {
                return true;
            }
            let cells: Vec<&str> = line.split(char::from(self.delimiter)).map(str::trim).collect();
            cells.len() >= self.needed_cells.max(2)
                && (!is_closed() || is_valid(&Row { table: self, line: 0, cells }))
        })
    }
}

/// The CSV reader counts a record from the end of the one before, empty lines included.
fn line_of(text: &Text, record: &StringRecord) -> u64 {
    record.position().map_or(1, |position| {
        let rest = &text.content.as_bytes()[position.byte() as usize..];
        position.line() + rest.iter().take_while(|&&byte| byte == b'\n').count() as u64
    })
}
