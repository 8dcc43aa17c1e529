//! The `bmst` program.

#[macro_use]
mod failure;

mod bench;
mod channel;
mod clashes;
mod damage;
mod decode;
mod design;
mod encode;
mod files;
mod interleaver;
mod labels;
mod options;
mod plan;
mod plot;
mod receive;
mod rom;
mod search;
mod send;
mod simulate;
mod vectors;
mod verify;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use failure::Outcome;
use std::process::ExitCode;

/// Encode, decode, simulate and benchmark BMST-HT codes.
#[derive(Parser)]
#[command(
    name = "bmst",
    version,
    max_term_width = 100,
    after_help = "\
Exit status: 0 done; 1 the data did not decode, or a check failed; 2 bad arguments, unreadable \
input or unwritable output; 130 interrupted. In place of a file, - is standard input or output."
)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Turn a file into symbols or samples for a radio, with all that a receiver needs to find and decode them
    #[command(
        after_help = "Example:\n  bmst send --modulation qpsk --sps 2 photo.jpg photo.cf32\n\nOn a pipe that stays open:\n  tail -f log | bmst send --idle 0.5 --symbols - - | bmst receive - -"
    )]
    Send(send::Arguments),
    /// Find what `send` made in a capture, and decode it
    #[command(after_help = "Example:\n  bmst receive --sps 2 capture.cf32 copy.jpg")]
    Receive(receive::Arguments),
    /// Encode a file or packets into packed code bits
    #[command(after_help = "Example:\n  bmst encode --code 8,6 photo.jpg photo.bmst")]
    Encode(encode::Arguments),
    /// Send code bits or symbols over a noisy channel, and write their LLRs or samples
    #[command(after_help = "Example:\n  bmst channel --code 8,6 --ebn0 3 photo.bmst photo.f32")]
    Channel(channel::Arguments),
    /// Decode LLRs or received samples into the original file or packets
    #[command(after_help = "Example:\n  bmst decode --code 8,6 photo.f32 copy.jpg")]
    Decode(decode::Arguments),
    /// Measure error rates on random data
    #[command(
        after_help = "Example:\n  bmst simulate --code 8,6 --ebn0 2.2:0.2:2.6 --plot ber.svg"
    )]
    Simulate(simulate::Arguments),
    /// Print a code's limits, bounds, memory and latency
    #[command(after_help = "Example:\n  bmst design --rate 4/5 --target-ber 1e-9")]
    Design(design::Arguments),
    /// Write a code's interleavers as text
    #[command(after_help = "Example:\n  bmst interleaver --interleaver random tables.txt")]
    Interleaver(interleaver::Arguments),
    /// Measure speed and latency on this CPU
    #[command(after_help = "Example:\n  bmst bench --outer --ebn0 2")]
    Bench(bench::Arguments),
    /// Search for a program: the most robust under fixed, or the cheapest first pass under swift
    #[command(
        after_help = "Example:\n  bmst search --blocks 1024 --memory 4 --ebn0 1.4 --max-updates 25"
    )]
    Search(search::Arguments),
    /// Write golden vectors for checking another implementation
    #[command(
        after_help = "Example:\n  bmst vectors --blocks 64 --ebn0 2 --trace --units 1000 golden"
    )]
    Vectors(vectors::Arguments),
    /// Replay golden vectors on every back end, or self-test this CPU
    #[command(after_help = "Example:\n  bmst verify golden")]
    Verify(verify::Arguments),
    /// Write the RTL core's ROMs and parameters for a golden set
    #[command(after_help = "Example:\n  bmst rom golden roms")]
    Rom(rom::Arguments),
    /// Draw stored results as an SVG
    #[command(
        after_help = "Example:\n  bmst plot ber fixtures/curves/n8.jsonl --output curves.svg"
    )]
    Plot(plot::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  bmst completions bash > bmst.bash")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Program::command(), "bmst", &mut script);
    say!("{}", String::from_utf8_lossy(&script))
}

/// Parses the arguments. Help lists a heading where its first option is, so the experts' go last.
fn parse() -> Outcome<Program> {
    let experts_last = |command: clap::Command| {
        let is_expert =
            |option: &&clap::Arg| option.get_help_heading() == Some(options::decoder::EXPERTS);
        let experts: Vec<_> = command
            .get_arguments()
            .filter(is_expert)
            .map(|option| option.get_id().clone())
            .collect();
        // Changing an option moves it to the end.
        experts.into_iter().fold(command, |command, id| command.mut_arg(id, |option| option))
    };
    let mut program = Program::command().mut_subcommands(experts_last);
    let matches = program.get_matches_mut();
    if let Some((name, own)) = matches.subcommand() {
        program
            .find_subcommand(name)
            .map_or(Ok(()), |command| options::unused::check(command, own))?;
        clashes::refuse(name, own)?;
    }
    Ok(Program::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()))
}

fn run() -> Outcome {
    match parse()?.command {
        Command::Send(arguments) => send::run(&arguments),
        Command::Receive(arguments) => receive::run(&arguments),
        Command::Encode(arguments) => encode::run(&arguments),
        Command::Channel(arguments) => channel::run(&arguments),
        Command::Decode(arguments) => decode::run(&arguments),
        Command::Simulate(arguments) => simulate::run(&arguments),
        Command::Design(arguments) => design::run(&arguments),
        Command::Interleaver(arguments) => interleaver::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Search(arguments) => search::run(&arguments),
        Command::Vectors(arguments) => vectors::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Rom(arguments) => rom::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments),
        Command::Completions { shell } => completions(shell),
    }
}

fn main() -> ExitCode {
    run().map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
