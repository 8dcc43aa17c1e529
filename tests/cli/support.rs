//! Runs `bmst` in a folder of its own.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A code that is quick to run: 256 information bits and 512 LLRs a sub-block, 43 to a frame.
pub const SMALL: &str = "--blocks 64 --memory 3 --length 40";
pub const SUB_BLOCK: usize = 512;

/// Indexing JSON gives null for a key that is missing, and many comparisons hold for null.
pub trait Number {
    /// The number that this must be.
    fn number(&self) -> f64;
}

impl Number for Value {
    #[track_caller]
    fn number(&self) -> f64 {
        self.as_f64().unwrap_or_else(|| panic!("{self} is no number: is its key missing?"))
    }
}

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures").join(path)
}

pub fn random_bytes(count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    Xoshiro256PlusPlus::seed_from_u64(count as u64).fill_bytes(&mut bytes);
    bytes
}

pub struct Run {
    line: String,
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.line, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.err.contains(words), "{}: no {words:?} in\n{}", self.line, self.err);
        self
    }

    #[track_caller]
    pub fn quietly(self) -> Self {
        assert_eq!(self.err, "", "{}", self.line);
        self
    }

    #[track_caller]
    pub fn json(self) -> Vec<Value> {
        self.exits(0).out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A desk with `data`, its code bits in `sent` and their LLRs in `llrs.f32`.
    pub fn with_stream(options: &str, bytes: usize, ebn0_db: f64) -> Self {
        let desk = Self::new();
        desk.write("data", random_bytes(bytes));
        desk.run(&format!("encode {options} data sent")).exits(0);
        desk.run(&format!(
            "channel {} --ebn0 {ebn0_db} sent llrs.f32",
            options.replace("--raw", "")
        ))
        .exits(0);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn llrs(&self) -> Vec<f32> {
        self.read("llrs.f32").as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect()
    }

    pub fn write_llrs(&self, name: &str, llrs: impl IntoIterator<Item = f32>) {
        self.write(name, llrs.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<_>>());
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bmst"));
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        finish(line, &mut self.command(line))
    }

    /// Decodes with the small code into `out`.
    pub fn decode(&self, rest: &str) -> Run {
        self.run(&format!("decode {SMALL} {rest} out"))
    }

    #[track_caller]
    pub fn decodes(&self, rest: &str) -> Run {
        let run = self.decode(rest).exits(0);
        assert!(self.read("out") == self.read("data"), "{rest}");
        run
    }
}

pub fn finish(line: &str, command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        line: line.into(),
        status: output.status.code(),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}
