use anyhow::Result;
use serde_json::json;

use super::Printer;
use crate::page;

/// Serve a page on this computer, where one changes the inputs and sees the route
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cppg serve\n  cppg serve --port 8080")]
pub struct Arguments {
    /// The port on 127.0.0.1. 0 takes a free one
    #[arg(long, value_name = "N", default_value = "0")]
    port: u16,
}

impl Arguments {
    pub(super) fn run(self, printer: Printer) -> Result<()> {
        let (server, port) = page::listen(self.port)?;
        let address = format!("http://127.0.0.1:{port}/");
        let summary = format!("{address}\nOpen this address in a browser. Ctrl-C ends the server.");
        printer.print(summary, &json!({"address": address}))?;
        Ok(server.join()?)
    }
}
