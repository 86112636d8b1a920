//! The report: one page that needs no other file and no network.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use serde_json::Value;

use crate::draw::figure::Figure;
use crate::draw::markup::Printable;
use crate::draw::page::{self, Width};
use crate::draw::table::Table;

const TITLE: &str = "Covering paths on a grid, measured";

pub struct Report<'a> {
    pub findings: &'a [String],
    pub figures: &'a [Figure],
    pub tables: &'a [Table],
    pub ledger: &'a [Table],
    pub provenance: &'a Value,
}

fn figure(figure: &Figure) -> Result<Markup> {
    let image = STANDARD.encode(page::svg(figure, Width::Two)?);
    let (name, caption) = (&figure.data.name, Printable(&figure.data.caption));
    Ok(html! {
        figure id=(name) {
            img alt=(caption) src={ "data:image/svg+xml;base64," (image) };
            figcaption { (caption) " " code { "figures/" (name) } }
        }
        "\n"
    })
}

fn tables(tables: &[Table]) -> Markup {
    html! { @for table in tables { (table.html()) } }
}

fn provenance(facts: &Value, table: &mut Table) {
    for (key, value) in facts.as_object().into_iter().flatten() {
        match value {
            Value::Object(_) => provenance(value, table),
            Value::String(text) => table.push([key, text]),
            _ => table.push([key.clone(), value.to_string()]),
        }
    }
}

impl Report<'_> {
    pub fn page(&self) -> Result<String> {
        let mut facts = Table::new(
            "provenance",
            "The program and the machine that made this page.",
            &["item", "value"],
        );
        provenance(self.provenance, &mut facts);
        let figures = self.figures.iter().map(figure).collect::<Result<Vec<_>>>()?;
        let sections = [
            (
                "Findings",
                html! { ul { @for text in self.findings { li { (Printable(text)) } "\n" } } },
            ),
            ("Figures", html! { @for figure in &figures { (figure) } }),
            ("Tables", tables(self.tables)),
            ("Ledger", tables(self.ledger)),
            ("Provenance", facts.html()),
        ];
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (TITLE) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    h1 { (TITLE) }
                    p {
                        "“The paper” is Zeng, Chopra and Smilowitz, "
                        cite { "The Covering Path Problem on a Grid" }
                        ", arXiv 1709.07485. A path with length L and T stops costs αL + βT, "
                        "and must stop within k of every point."
                    }
                    nav { @for (title, _) in &sections { a href={ "#" (title) } { (title) } " " } }
                    // Line breaks keep the differences between two stored reports readable.
                    @for (title, body) in &sections { "\n" h2 id=(title) { (title) } "\n" (body) }
                }
            }
            "\n"
        };
        Ok(page.into_string())
    }
}
