//! XML as a stream of elements, so that a city's file needs no tree in memory.

use std::fmt::Display;
use std::str::FromStr;

use anyhow::Result;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::failure::{Failure, refuse};
use crate::formats::text::Text;

/// A start tag.
pub struct Element<'a> {
    tag: BytesStart<'a>,
    text: &'a Text,
    offset: usize,
}

pub enum Step<'a> {
    Open(&'a Element<'a>),
    /// The element ends, with the text that stands before its end tag.
    Close(&'a Element<'a>, &'a str),
}

fn fault(text: &Text, offset: usize, what: impl Display) -> anyhow::Error {
    let line = 1 + text.content.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    Failure::Input(format!("{}, line {line}: {what}", text.name)).into()
}

impl Element<'_> {
    /// The name, without a namespace's prefix.
    pub fn name(&self) -> &[u8] {
        self.tag.local_name().into_inner()
    }

    pub fn fault(&self, what: impl Display) -> anyhow::Error {
        fault(self.text, self.offset, what)
    }

    pub fn attribute(&self, name: &str) -> Result<Option<String>> {
        let found = self.tag.try_get_attribute(name).map_err(|error| self.fault(error))?;
        let value = found.map(|found| found.normalized_value(XmlVersion::Implicit1_0)).transpose();
        Ok(value.map_err(|error| self.fault(error))?.map(String::from))
    }

    pub fn needed<T: FromStr>(&self, name: &str) -> Result<T> {
        let Some(value) = self.attribute(name)? else {
            return Err(self.fault(format_args!("the attribute {name} is missing")));
        };
        value
            .parse()
            .map_err(|_| self.fault(format_args!("{name} is {value:?}, but must be a number")))
    }
}

/// Shows each element of a document to `visit`, and refuses a document that is not whole.
pub fn walk(text: &Text, root: &str, mut visit: impl FnMut(Step) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(&text.content);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut content, mut has_root) = (Vec::new(), String::new(), false);
    loop {
        let offset = reader.buffer_position() as usize;
        let damaged = |error: &dyn Display| {
            fault(text, offset, format_args!("the XML is cut off or damaged: {error}"))
        };
        match reader.read_event().map_err(|error| damaged(&error))? {
            Event::Start(tag) => {
                let element = Element { tag, text, offset };
                if open.is_empty() && element.name() != root.as_bytes() {
                    let name = String::from_utf8_lossy(element.name());
                    return Err(element.fault(format_args!(
                        "the document is <{name}>, but <{root}> is expected"
                    )));
                }
                has_root = true;
                visit(Step::Open(&element))?;
                open.push(element);
                content.clear();
            }
            Event::End(_) => {
                open.pop()
                    .map_or(Ok(()), |element| visit(Step::Close(&element, content.trim())))?;
                content.clear();
            }
            Event::Text(part) => content += &String::from_utf8_lossy(&part),
            Event::CData(part) => content += &String::from_utf8_lossy(&part),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                content +=
                    &quick_xml::escape::unescape(&reference).map_err(|error| damaged(&error))?;
            }
            Event::Eof if !has_root => {
                refuse!("{} has no <{root}>: it is cut off, or not XML", text.name)
            }
            Event::Eof if !open.is_empty() => {
                refuse!("{} is cut off: it ends before </{root}>", text.name)
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
