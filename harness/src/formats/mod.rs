//! Reading what users bring. Every file passes through [`text`], every table through [`table`] and
//! every number through [`number`].

pub mod answer;
pub mod fields;
pub mod json;
pub mod maps;
pub mod number;
pub mod stops;
pub mod suite;
pub mod table;
pub mod text;
