//! `bmst search`: a good program for a code, an Eb/N0 and a budget.

use crate::failure::{Outcome, remark};
use crate::options::decoder::DecoderOptions;
use crate::options::link::CodeOptions;
use crate::options::values;
use bmst::options::Schedule;
use bmst::sim::ProgramSearch;
use std::time::{Duration, Instant};

/// Sub-blocks in a frame, unless `--length` is given. A frame's start is the hardest part for `fixed`.
const FIXED_LENGTH: u64 = 50;
/// How long a trial may run on after the time is up.
const OVERTIME_SECONDS: f64 = 2.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// Eb/N0 in dB. Under fixed it is lowered whenever no error is left
    #[arg(long, value_name = "DB", value_parser = values::decibels, allow_hyphen_values = true)]
    ebn0: f64,
    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value_t = 30.0, value_parser = values::positive)]
    seconds: f64,
    /// The sub-blocks that each program is tried on
    #[arg(long, value_name = "COUNT", default_value = "200", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    sub_blocks: u32,
    /// Keep to so many rounds of the RTL core, in which a check and its layer's code count as one
    #[arg(long, value_name = "COUNT")]
    rounds: Option<usize>,
    /// The seed of data, noise and the search
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    code: CodeOptions,
    #[command(flatten)]
    decoder: DecoderOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut options = arguments.code.clone();
    options.outer = true;
    let mut link = options.resolve(false)?;
    let (receiver, settings) = arguments.decoder.for_search(&link, options.preset)?;
    let sub_blocks = u64::from(arguments.sub_blocks);
    let is_fixed = Schedule::from(receiver.schedule).runs_one_pass();
    link.length = options.length.unwrap_or(if is_fixed { FIXED_LENGTH } else { sub_blocks });
    let config = receiver.config(&link)?.with_settings(settings);
    let clock = Instant::now();
    let allowed = Duration::try_from_secs_f64(arguments.seconds + OVERTIME_SECONDS).ok();
    let deadline = allowed.and_then(|allowed| clock.checked_add(allowed));
    let mut search =
        ProgramSearch::until(deadline, &config, arguments.ebn0, sub_blocks, arguments.seed)?;
    arguments.rounds.map_or(Ok(()), |most| search.limit_rounds(most))?;
    if search.cost().is_infinite() {
        warning!("no program could be tried in time: give more --seconds, or fewer --sub-blocks");
    }
    let mut tries = 0;
    while clock.elapsed().as_secs_f64() < arguments.seconds {
        tries += 1;
        if search.step()? && search.cost().is_finite() {
            remark(
                "better",
                format_args!(
                    "cost {:.2} at {:.2} dB: {}",
                    search.cost(),
                    search.ebn0_db(),
                    search.program()
                ),
            );
        }
    }
    remark(
        "note",
        format_args!(
            "{tries} programs were tried. Confirm this one with `bmst simulate --program`, on another seed"
        ),
    );
    say!("{}", search.program())
}
