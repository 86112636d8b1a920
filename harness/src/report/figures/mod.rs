//! One file for each kind of figure.

pub mod comparison;
pub mod diagrams;
pub mod size;
pub mod weights;
