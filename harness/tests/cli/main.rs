//! The program, used as its users use it.

mod commands;
mod external;
mod figures;
mod gate;
mod sandbox;
