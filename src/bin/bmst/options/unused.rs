//! Options that a subcommand takes along with their group, and has no use for.
//!
//! Where the output would pass for what was asked, such an option is refused. Where the output is right
//! all the same, it draws a warning, since scripts give one set of options to several subcommands.

use crate::failure::Outcome;
use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use std::path::PathBuf;

const SIZES: [&str; 6] =
    ["outer_strength", "blocks", "memory", "length", "interleaver", "interleaver_seed"];

/// The options on a command line, each with its id and its spelling.
struct Given(Vec<(String, String)>);

impl Given {
    fn has(&self, id: &str) -> bool {
        self.0.iter().any(|(own, _)| own == id)
    }

    /// Refuses all options but `ids`, which are those that `mode` takes.
    fn only(&self, ids: &[&str], mode: &str, reason: &str) -> Outcome {
        match self.0.iter().find(|(id, _)| !ids.contains(&id.as_str())) {
            Some((_, option)) => refuse!("{option} cannot be used with {mode}: {reason}"),
            None => Ok(()),
        }
    }

    fn warn_of(&self, ids: &[&str], reason: &str) {
        for (_, option) in self.0.iter().filter(|(id, _)| ids.contains(&id.as_str())) {
            warning!("{option} has no effect: {reason}");
        }
    }
}

pub fn check(command: &Command, matches: &ArgMatches) -> Outcome {
    let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
    let options = command.get_arguments().filter(|option| is_given(option.get_id().as_str()));
    let spelt = |option: &clap::Arg| {
        Some((option.get_id().to_string(), format!("--{}", option.get_long()?)))
    };
    let given = Given(options.filter_map(spelt).collect());
    let interleaver = matches.try_get_one::<PathBuf>("interleaver").ok().flatten();
    let has_table = interleaver.is_some_and(|name| name != "qc" && name != "random");
    if has_table {
        given.warn_of(&["interleaver_seed"], "the interleavers come from a file");
    }
    match command.get_name() {
        "bench" if given.has("suite") || given.has("against") => given.only(
            &["suite", "against", "backend", "seconds", "seed", "json"],
            "the suite",
            "it is fixed, so that any two runs compare",
        )?,
        "design" if given.has("tables") => {
            given.only(&["tables"], "--tables", "they are the paper's")?
        }
        "design" => given.warn_of(&["threads", "backend"], "nothing is decoded"),
        "search" | "vectors" => {
            given.warn_of(&["threads"], "this runs on one thread");
            if !given.has("llr_file") {
                given
                    .warn_of(&["format", "llr_scale", "invert"], "it describes the file of --llrs");
            } else if !given.has("units") {
                given.warn_of(&["seed"], "with --llrs it seeds only --units");
            }
        }
        // The parser waives what an option needs, where another option rules that out.
        "send" if !given.has("esn0") && !given.has("plan") => {
            given.warn_of(&["margin", "name"], "it needs --esn0 or --plan")
        }
        "encode" | "decode" if !given.has("packets") => {
            given.warn_of(&["spread", "fill"], "it needs --packets")
        }
        "simulate" if !given.has("required") => given.warn_of(&["loss"], "it needs --required"),
        "interleaver" => given.warn_of(&["length"], "interleavers do not depend on it"),
        "receive" if !has_table && !given.has("quiet") => {
            given.warn_of(&SIZES, "the signal's header gives that");
            let code = matches.get_one::<bmst::Code>("rate").or(matches.get_one("code"));
            if code.is_some_and(|code| code.components().count() == 1) {
                given
                    .warn_of(&["code", "rate"], "the signal's header gives any code but a product");
            }
        }
        _ => {}
    }
    Ok(())
}
