//! What the commands do, apart from their flags and their printing.

pub mod reproduce;
