//! Writes the presets' tables as Rust, for the examples that search for their rows.

use bmst::Code;
use bmst::options::Program;
use std::sync::Mutex;

/// Programs as a string in a row.
pub fn list(programs: &[Program]) -> String {
    let texts: Vec<_> =
        programs.iter().map(|program| program.to_string().replace(' ', "")).collect();
    format!("\"{}\"", texts.join(";\\\n            "))
}

/// The file with the rows of the `named` codes, or else of all 22. It uses every core.
pub fn table(
    example: &str,
    named: &[String],
    row: impl Fn(Code) -> bmst::Result<String> + Sync,
) -> bmst::Result<String> {
    let all = [8, 16].into_iter().flat_map(|n| (1..n).map(move |k| format!("{n},{k}")));
    let waiting =
        Mutex::new(all.filter(|code| named.is_empty() || named.contains(code)).enumerate());
    let work = || {
        let next = || waiting.lock().ok()?.next();
        std::iter::from_fn(next).map(|(place, code)| Ok((place, row(code.parse()?)?))).collect()
    };
    let parts: Vec<bmst::Result<Vec<(usize, String)>>> = std::thread::scope(|scope| {
        let count = std::thread::available_parallelism().map_or(1, usize::from);
        let threads: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
        threads.into_iter().map(|thread| thread.join().expect("a search panicked")).collect()
    });
    let mut rows = parts.into_iter().collect::<bmst::Result<Vec<_>>>()?.concat();
    rows.sort();
    let rows: String = rows.into_iter().map(|(_, row)| row).collect();
    Ok(format!(
        "//! Written by `examples/{example}.rs`.\n\nuse crate::codec::decoder::program::searched::Row;\n\n\
         #[rustfmt::skip]\npub(super) const ROWS: &[Row] = &[\n{rows}];\n"
    ))
}
