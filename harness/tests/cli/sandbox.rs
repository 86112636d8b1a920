//! A scratch folder in which to run the program.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub type Record = BTreeMap<String, String>;

pub struct Sandbox(tempfile::TempDir);

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Waits until `condition` holds, and fails after half a minute.
#[track_caller]
pub fn eventually(condition: impl Fn() -> bool) {
    for _ in 0..3000 {
        if condition() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    panic!("the condition never held");
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Holds the suite `one.csv`, whose optimum is 5.
    pub fn with_one_instance() -> Self {
        let sandbox = Self::new();
        sandbox.write("one.csv", "width,height,radius\n2,2,1.5\n");
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split as a shell splits it.
    pub fn command(&self, line: &str) -> Command {
        // Under `nohup` the program would inherit an ignored hangup. A caught one is not inherited.
        static CATCH_HANGUP: std::sync::Once = std::sync::Once::new();
        CATCH_HANGUP.call_once(|| {
            signal_hook::flag::register(signal_hook::consts::SIGHUP, std::sync::Arc::default())
                .unwrap();
        });
        let mut command = Command::new(assert_cmd::cargo::cargo_bin!("cppg"));
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Self::finish(&mut self.command(line), line)
    }

    /// Runs `line` in `sh`, where `$CPPG` is the program.
    pub fn shell(&self, line: &str) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", line]).env("CPPG", assert_cmd::cargo::cargo_bin!("cppg"));
        Self::finish(shell.current_dir(self.0.path()), line)
    }

    fn finish(command: &mut Command, line: &str) -> Run {
        let output = command.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
        let run = Run {
            status: output.status.code().unwrap(),
            out: text(output.stdout),
            err: text(output.stderr),
        };
        assert!(!run.err.contains("panicked"), "{line}: {}", run.err);
        run
    }

    /// Runs `line`, which must end with `status` and say `words`.
    #[track_caller]
    pub fn expect(&self, line: &str, status: i32, words: &str) -> Run {
        let run = self.run(line);
        let said = format!("{}{}", run.out, run.err);
        assert!(
            run.status == status && said.contains(words),
            "{line}: status {}, {said}",
            run.status
        );
        run
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.expect(&format!("{line} --json"), 0, "").out).unwrap()
    }

    /// A CSV file's rows, without their timings.
    pub fn records(&self, name: &str) -> Vec<Record> {
        let mut rows: Vec<Record> = csv::Reader::from_path(self.path(name))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect();
        rows.iter_mut().for_each(|row| drop(row.remove("seconds")));
        rows
    }

    /// Sets one cell of a CSV file. Rows count from 0 below the header.
    pub fn edit(&self, name: &str, row: usize, column: &str, value: &str) {
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).from_path(self.path(name)).unwrap();
        let mut rows: Vec<Vec<String>> = reader.deserialize().map(Result::unwrap).collect();
        let column = rows[0].iter().position(|cell| cell == column).unwrap();
        rows[row + 1][column] = value.into();
        let mut writer = csv::Writer::from_path(self.path(name)).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
    }
}
