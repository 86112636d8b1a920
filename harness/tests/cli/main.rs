//! The program, used as its users use it.

mod bounds;
mod cluster;
mod commands;
mod external;
mod figures;
mod gate;
mod input;
mod mutation;
mod outputs;
mod processes;
mod resume;
mod sandbox;
mod shards;
mod stale;
mod stored;
