//! Tables as spreadsheets save them. Suites, stop lists, baselines and results are all read here.

use anyhow::Result;
use csv::StringRecord;

use super::fields::{Fields, fold, misspelling_of};
use super::number;
use super::text::Text;
use crate::failure::refuse;
use crate::formats::output::note;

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

pub struct Table<'a> {
    text: &'a Text,
    delimiter: u8,
    /// Folded.
    header: Vec<String>,
    /// How many records come before the data.
    preamble: usize,
    /// How many cells a row needs to reach the last known column.
    needed_cells: usize,
    /// Whether the first column takes any text: it is the name, or a column that we ignore.
    begins_with_label: bool,
    decimal_mark: Option<char>,
}

pub struct Row<'a> {
    table: &'a Table<'a>,
    line: u64,
    cells: Vec<&'a str>,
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
        let Some(mut table) = Self::with_header(text, schema)?.or_else(bare) else {
            refuse!(
                "{name}: no header row with the columns {} was found",
                schema.required.join(", ")
            );
        };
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
            text,
            delimiter,
            header,
            preamble,
            needed_cells: 0,
            begins_with_label: false,
            decimal_mark: None,
        }
    }

    /// Takes the row, under any delimiter, that names the most required columns.
    fn with_header(text: &'a Text, schema: &Schema) -> Result<Option<Self>> {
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
        let Some((line, table)) = best else { return Ok(None) };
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
                if let Some(meant) = misspelling_of(column, absent()) {
                    refuse!("{}: the column {column:?} is unknown; did you mean {meant}?", place());
                }
                ignored.push(column.as_str());
            } else if self.header[..index].contains(column) {
                refuse!("{}: the column {column} appears twice", place());
            }
        }
        if let Some(missing) = absent().find(|name| schema.required.contains(name)) {
            refuse!("{file}, line {line}: the column {missing} is missing");
        }
        if !ignored.is_empty() {
            note(format_args!(
                "warning: {file}, line {line}: ignoring the columns {}",
                ignored.join(", ")
            ));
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
                note(format_args!(
                    "warning: {}: {:?} is read as a name, not as a comment",
                    row.place(None),
                    row.cells[0]
                ));
            }
            let named = self
                .header
                .iter()
                .rposition(|column| !column.is_empty())
                .map_or(0, |last| last + 1);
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
            if let Some(index) = row.cells.iter().position(|cell| self.holds_a_row(cell)) {
                refuse!("{}, column {}: a quote is not closed", row.place(None), index + 1);
            }
            values.push(keep(&row, read(&row)?)?);
        }
        Ok(values)
    }

    fn holds_a_row(&self, cell: &str) -> bool {
        cell.lines().skip(1).any(|line| {
            line.matches(char::from(self.delimiter)).count() + 1 >= self.needed_cells.max(2)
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

impl Row<'_> {
    fn column(&self, name: &str) -> Option<usize> {
        self.table.header.iter().position(|column| column == name)
    }

    /// Whether the row begins with a site's name such as `#1`. A comment has a space after its `#`.
    fn begins_with_numbered_site(&self) -> bool {
        let word = self.cells.first().and_then(|first| first.strip_prefix('#'));
        SITE_COLUMNS.contains(&self.table.header[0].as_str())
            && self.cells.len() >= self.table.needed_cells
            && word.is_some_and(|word| word.starts_with(|c: char| !c.is_whitespace()))
    }

    fn is_title_comment(&self) -> bool {
        self.cells[0].starts_with('#') && !self.begins_with_numbered_site()
    }

    /// A row that begins with `#` is a comment, unless that is how a name or a spreadsheet's
    /// error value begins.
    fn is_comment(&self) -> bool {
        let Some((first, rest)) = self.cells.split_first() else { return false };
        if !first.starts_with('#') || self.begins_with_numbered_site() {
            return false;
        }
        let word = first.trim_start_matches('#');
        let is_whole = self.cells.len() >= self.table.needed_cells;
        let has_values = rest.iter().any(|cell| number::is_number(cell) || cell.starts_with('#'));
        if word.is_empty() {
            // A number too wide for its column is shown as ####.
            return self.table.delimiter == b' ' || !(is_whole && has_values);
        }
        // Error values differ by language, but all are in capitals: #DIV/0!, #N/A, #NV, #ЗНАЧ!.
        let in_capitals = word.contains(char::is_uppercase)
            && !word.contains(|c: char| c.is_lowercase() || c.is_whitespace())
            && !number::is_number(word);
        let is_error = in_capitals
            && (word.ends_with(['!', '?']) || word.contains('/') || is_whole && has_values);
        let is_name = self.table.begins_with_label
            && has_values
            && (is_whole || !word.starts_with(char::is_whitespace));
        !is_error && !is_name
    }

    /// Whether the row has a cell too many, and would be valid too if two of its cells were the
    /// halves of one number.
    fn may_hide_a_decimal_comma(&self, is_valid: impl Fn(&Row) -> bool) -> bool {
        if self.table.delimiter != b',' || self.cells.len() <= self.table.header.len() {
            return false;
        }
        self.cells.windows(2).enumerate().any(|(index, halves)| {
            let joined = halves.join(".");
            halves[1].starts_with(|c: char| c.is_ascii_digit())
                && joined.parse::<f64>().is_ok()
                && {
                    let cells =
                        [&self.cells[..index], &[&joined], &self.cells[index + 2..]].concat();
                    is_valid(&Row { table: self.table, line: self.line, cells })
                }
        })
    }
}

impl Fields for Row<'_> {
    fn text(&self, name: &str) -> Option<&str> {
        // R writes NA for what we leave empty.
        let missing = |cell: &str| {
            cell.is_empty()
                || (cell == "NA"
                    && !holds_names(name)
                    && !["method", "variant", "alpha", "beta"].contains(&name))
        };
        self.cells.get(self.column(name)?).copied().filter(|cell| !missing(cell))
    }

    fn place(&self, name: Option<&str>) -> String {
        let column =
            name.and_then(|name| Some(format!(", column {} ({name})", self.column(name)? + 1)));
        format!("{}, line {}{}", self.table.text.name, self.line, column.unwrap_or_default())
    }

    fn decimal_mark(&self, text: &str) -> Option<char> {
        // Where commas separate the cells, a point is a decimal point.
        self.table
            .decimal_mark
            .or((self.table.delimiter == b',' && !text.contains(',')).then_some('.'))
    }
}
