//! The library, tested through its public interface against naive code.

mod decision;
mod input;
mod judge;
mod naive;
mod patterns;
mod tradeoff;
