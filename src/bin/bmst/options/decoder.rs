//! The decoder's options, and their defaults.

use super::values::{self, listing};
use crate::failure::{Outcome, as_options};
use bmst::Settings;
use bmst::config::{
    BackendName, CodeSpec, DecoderChoices, DecoderSpec, PrecisionName, ScheduleName, SisoName,
};
use bmst::options::{Defaults, Ladder, Preset, Program, Schedule, Tuning};

pub const EXPERTS: &str = "For experts";
/// The choices that the library's refusals name.
const NAMED: [&str; 3] = ["backend", "scale", "precision"];
const USUAL_SWEEPS: usize = 3;
/// The most memory that the decoders of all threads may take.
const MAX_MEMORY: usize = 1 << 30;

/// The parser of an option that takes any value of a choice.
macro_rules! one_of {
    ($choice:ty) => {
        values::choice(<$choice>::ALL.iter().map(|&value| (value.name(), value)))
    };
}

/// That option's help: `$intro`, and then a line for each value.
macro_rules! help_of {
    ($choice:ty, $intro:literal) => {
        listing($intro, <$choice>::ALL.iter().map(|value| (value.name(), value.summary())))
    };
}

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Decoder")]
pub struct DecoderOptions {
    /// The number type [default: i8, or i16 for words of more than 8 bits]
    #[arg(long, value_parser = one_of!(PrecisionName))]
    precision: Option<PrecisionName>,
    /// The instruction set, or the bit-true model
    #[arg(long, default_value = "auto", value_parser = one_of!(BackendName))]
    pub backend: BackendName,
    #[arg(long, value_parser = one_of!(SisoName), hide_possible_values = true, help_heading = EXPERTS)]
    #[arg(help = help_of!(SisoName, "The decoder of the basic code [default: a preset's own, else max-log for 8,4 and map for the rest]"))]
    siso: Option<SisoName>,
    /// Sweeps of the butterfly decoder, 1 to 64
    #[arg(long, value_name = "J", default_value_t = USUAL_SWEEPS, help_heading = EXPERTS)]
    sweeps: usize,
    #[arg(long, value_parser = one_of!(ScheduleName), hide_possible_values = true)]
    #[arg(help = help_of!(ScheduleName, "The order in which the decoder works. Without the outer code, the default is wave. With it, the default is swift under a preset and in decode and bench, and else lean"))]
    schedule: Option<ScheduleName>,
    /// Run these steps once for each sub-block, such as "C0 N1 K1 O1 K0". Implies --schedule fixed
    #[arg(long, value_name = "STEPS")]
    program: Option<Program>,
    /// The first passes that swift chooses from, the cheapest first, such as "C0 K0; N1 K1 O1 K0"
    #[arg(long, value_name = "PROGRAMS", help_heading = EXPERTS)]
    ladder: Option<Ladder>,
    /// The outer code corrects the output only, and feeds nothing back. Implies --schedule fixed
    #[arg(long)]
    outer_after: bool,
    /// Most iterations per sub-block, 1 to 1000 [default: 100 for wave, lean and swift, else 18]
    #[arg(long, value_name = "I", help_heading = EXPERTS)]
    iterations: Option<usize>,
    /// A hard cap on node updates per sub-block, for real time. With fixed, it picks the program
    #[arg(long, value_name = "U")]
    max_updates: Option<usize>,
    /// Decoding delay in sub-blocks, 0 to 255 [default: 2m, or less under swift and fixed]
    #[arg(long, value_name = "D", help_heading = EXPERTS)]
    pub delay: Option<usize>,
    /// Bits of a running total, 4 to 16 [default: the precision's]
    #[arg(long, value_name = "BITS", help_heading = EXPERTS)]
    total_bits: Option<usize>,
    /// Bits of a message, from 4 [default: those of a total]
    #[arg(long, value_name = "BITS", help_heading = EXPERTS)]
    message_bits: Option<usize>,
    /// Bits of a channel LLR, from 4 [default: those of a total]
    #[arg(long, value_name = "BITS", help_heading = EXPERTS)]
    channel_bits: Option<usize>,
    /// Counts per unit of LLR inside the decoder: a multiple of 0.25, such as 2.5 [default: to suit code and words]
    #[arg(long, value_name = "S", value_parser = values::positive, help_heading = EXPERTS)]
    scale: Option<f64>,
    #[arg(help = listing("Change a setting of the algorithm, such as patience=4. Shares are in parts per 10000", Tuning::SUMMARIES.iter().copied()))]
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment, help_heading = EXPERTS)]
    tune: Vec<(String, usize)>,
    /// Threads, 1 to 1024 [default: all cores for simulate, else 1]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The paper's decoder: float, butterflies, sweeps with an entropy stop, random interleavers
    #[arg(long, conflicts_with = "precision", help_heading = EXPERTS)]
    pub paper: bool,
}

/// `wanted` threads, or fewer where the `bytes` of each would not fit.
pub fn threads_that_fit(wanted: usize, bytes: usize) -> usize {
    let fit = (MAX_MEMORY / bytes.max(1)).max(1);
    if fit < wanted {
        warning!("using {fit} of {wanted} threads, to stay within {} MiB", MAX_MEMORY >> 20);
    }
    let wanted = fit.min(wanted);
    let allowed = if wanted > 1 && cfg!(target_os = "linux") {
        threads_allowed(wanted, bytes)
    } else {
        wanted
    };
    if allowed < wanted {
        warning!("using {allowed} of {wanted} threads, as this process may have no more memory");
    }
    allowed
}

/// How many threads a limit such as `ulimit -v` has room for. Reserving touches no page.
fn threads_allowed(wanted: usize, bytes: usize) -> usize {
    /// A stack, and what glibc maps while it makes a thread's heap.
    const THREAD_BYTES: usize = 136 << 20;
    let reserve = |_| {
        let mut room = Vec::<u8>::new();
        room.try_reserve_exact(THREAD_BYTES + bytes).ok().map(|()| std::hint::black_box(room))
    };
    let reserved: Vec<Vec<u8>> = (0..wanted).map_while(reserve).collect();
    reserved.len().max(1)
}

impl DecoderOptions {
    pub fn choices(&self, preset: Option<Preset>) -> DecoderChoices {
        let mut choices = DecoderChoices::default();
        choices.preset = preset;
        macro_rules! pass_on {
            ($($option:ident)*) => { $(choices.$option = self.$option;)* };
        }
        pass_on!(paper precision backend siso schedule iterations max_updates delay);
        pass_on!(total_bits message_bits channel_bits scale program ladder outer_after);
        choices.sweeps = Some(self.sweeps);
        choices.tuning.clone_from(&self.tune);
        choices
    }

    /// Whether anything is chosen but the delay.
    pub fn names_decoder(&self) -> bool {
        let mut plain = DecoderChoices::default();
        (plain.sweeps, plain.delay) = (Some(USUAL_SWEEPS), self.delay);
        self.choices(None) != plain
    }

    pub fn resolve(&self, link: &CodeSpec, preset: Option<Preset>) -> Outcome<DecoderSpec> {
        Self::checked(&self.choices(preset), link)
    }

    /// The same for a command that stores no counts, and so may take the fastest decoder.
    pub fn resolve_for_speed(
        &self,
        link: &CodeSpec,
        preset: Option<Preset>,
    ) -> Outcome<DecoderSpec> {
        let mut choices = self.choices(preset);
        choices.defaults = Some(Defaults::DELIVERY);
        Self::checked(&choices, link)
    }

    /// The decoder that a search starts from, and its settings with all the room that it may use.
    pub fn for_search(
        &self,
        link: &CodeSpec,
        preset: Option<Preset>,
    ) -> Outcome<(DecoderSpec, Settings)> {
        let mut choices = self.choices(preset);
        if self.paper || self.ladder.is_some() {
            refuse!(
                "search finds one program for the fixed-point decoder: leave out --paper and --ladder"
            );
        }
        let schedule = *choices.schedule.get_or_insert(ScheduleName::Fixed);
        let receiver = Self::checked(&choices, link)?;
        let usual = Settings::new().with_schedule(schedule.into()).delay(link.memory);
        let settings =
            receiver.settings(link)?.with_delay(self.delay.unwrap_or(usual.max(receiver.delay)));
        let steps = receiver
            .program
            .filter(|_| Schedule::from(schedule).runs_one_pass())
            .map(|program| program.steps());
        Ok((
            receiver,
            self.max_updates
                .or(steps)
                .map_or(settings, |most| settings.with_max_updates(most.max(2))),
        ))
    }

    fn checked(choices: &DecoderChoices, link: &CodeSpec) -> Outcome<DecoderSpec> {
        let receiver = choices.resolve(link).map_err(as_options(NAMED))?;
        if choices.sweeps != Some(USUAL_SWEEPS) && receiver.siso != SisoName::Butterfly {
            warning!("--sweeps has no effect without --siso butterfly");
        }
        if choices.iterations.is_some() && Schedule::from(receiver.schedule).runs_one_pass() {
            warning!("--iterations has no effect under the schedule fixed, which runs one pass");
        }
        let (delay, memory) = (receiver.delay, link.memory);
        // The outer code makes up for the last check that a layer goes without.
        if choices.delay.is_some()
            && receiver.program.is_none()
            && delay + usize::from(link.outer.is_some()) < memory
        {
            warning!(
                "--delay {delay} is below the memory, so each layer is decided on {} of its {} checks. That can cost Eb/N0",
                delay + 1,
                memory + 1
            );
        }
        Ok(receiver)
    }
}
