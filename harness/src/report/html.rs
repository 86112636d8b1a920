//! The report: one page that needs no other file and no network.

use anyhow::Result;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use crate::draw::figure::Figure;
use crate::draw::markup::html;
use crate::draw::page::{self, Width};
use crate::draw::table::Table;

pub struct Report<'a> {
    pub findings: &'a [String],
    pub figures: &'a [Figure],
    pub tables: &'a [Table],
    pub ledger: &'a [Table],
    pub provenance: &'a Value,
}

fn figure(figure: &Figure) -> Result<String> {
    let (image, caption) =
        (STANDARD.encode(page::svg(figure, Width::Two)?), html(&figure.data.caption));
    let name = &figure.data.name;
    Ok(format!(
        "<figure id=\"{name}\"><img alt=\"{caption}\" src=\"data:image/svg+xml;base64,{image}\">\n\
         <figcaption>{caption} <code>figures/{name}</code></figcaption></figure>\n"
    ))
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
        let tables = |tables: &[Table]| tables.iter().map(Table::html).collect::<String>();
        let findings: String =
            self.findings.iter().map(|finding| format!("<li>{}</li>\n", html(finding))).collect();
        let mut facts = Table::new(
            "provenance",
            "The program and the machine that made this page.",
            &["item", "value"],
        );
        provenance(self.provenance, &mut facts);
        let sections = [
            ("Findings", format!("<ul>\n{findings}</ul>\n")),
            ("Figures", self.figures.iter().map(figure).collect::<Result<String>>()?),
            ("Tables", tables(self.tables)),
            ("Ledger", tables(self.ledger)),
            ("Provenance", facts.html()),
        ];
        let links: String = sections
            .iter()
            .map(|(title, _)| format!("<a href=\"#{title}\">{title}</a> "))
            .collect();
        let body: String = sections
            .iter()
            .map(|(title, body)| format!("<h2 id=\"{title}\">{title}</h2>\n{body}"))
            .collect();
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Covering paths on a grid, measured</title>\n<style>\n{}</style>\n</head>\n<body>\n\
             <h1>Covering paths on a grid, measured</h1>\n\
             <p>“The paper” is Zeng, Chopra and Smilowitz, <cite>The Covering Path Problem on a Grid</cite>, arXiv 1709.07485. \
             A path with length L and T stops costs αL + βT, and must stop within k of every point.</p>\n\
             <nav>{links}</nav>\n{body}</body>\n</html>\n",
            include_str!("report.css")
        ))
    }
}
