//! The `cppg` command: solves, verifies, measures and plots covering paths.

fn main() {
    cppg_harness::run_command()
}
