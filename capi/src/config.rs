//! The configuration of both ends of a link.
#![allow(non_camel_case_types)]

use crate::error::{BMST_ERROR_BACKEND, BMST_ERROR_PARAMETER, Fault, Outcome, guarded};
use crate::pointers::{output, slice, text};
use bmst::options::{
    Backend, Choices, Defaults, Format, Interleaver, Precision, Preset, Schedule, Siso, Tuning,
};
use bmst::stream::StreamConfig;
use bmst::{Params, Settings};
use core::ffi::c_char;
use core::fmt::{self, Write};

/// Row permutations and cyclic shifts: the fast kind.
pub const BMST_INTERLEAVER_QC: u32 = 0;
/// Uniform permutations.
pub const BMST_INTERLEAVER_RANDOM: u32 = 1;
/// The permutations in `table`.
pub const BMST_INTERLEAVER_TABLE: u32 = 2;

/// The fastest back end that this CPU has.
pub const BMST_BACKEND_AUTO: u32 = 0;
/// One lane at a time.
pub const BMST_BACKEND_SCALAR: u32 = 1;
/// SSE2 or NEON.
pub const BMST_BACKEND_WIDE: u32 = 2;
/// AVX2.
pub const BMST_BACKEND_AVX2: u32 = 3;
/// AVX-512BW.
pub const BMST_BACKEND_AVX512: u32 = 4;
/// The byte lanes of the Cortex-M4 and M7.
pub const BMST_BACKEND_DSP: u32 = 5;

/// The best decoder of the basic code, for each code.
pub const BMST_SISO_AUTO: u32 = 0;
/// Exact MAP.
pub const BMST_SISO_MAP: u32 = 1;
/// Max-log MAP.
pub const BMST_SISO_MAX_LOG: u32 = 2;
/// The paper's butterflies.
pub const BMST_SISO_BUTTERFLY: u32 = 3;
/// Max-log by Hadamard butterflies, for K up to 4.
pub const BMST_SISO_HADAMARD: u32 = 4;

/// Works only where the decoding wave is.
pub const BMST_SCHEDULE_WAVE: u32 = 0;
/// Sweeps the whole window.
pub const BMST_SCHEDULE_SWEEP: u32 = 1;
/// Sweeps with no early stop.
pub const BMST_SCHEDULE_FIXED_SWEEP: u32 = 2;
/// Iterates only as deep as the link needs. See `bmst_decoder_poll`.
pub const BMST_SCHEDULE_LEAN: u32 = 3;
/// One pass of a program for each sub-block: constant work and latency, in the least memory.
pub const BMST_SCHEDULE_FIXED: u32 = 4;
/// For speed on long sub-blocks, and needs `outer`. See `bmst_decoder_poll`.
pub const BMST_SCHEDULE_SWIFT: u32 = 5;

/// The words that `bmst_config` has left, which the header works out alike.
/// cbindgen:ignore
const BMST_CONFIG_RESERVED: usize = 5 - size_of::<usize>() / 4;

/// No preset.
pub const BMST_PRESET_NONE: u32 = 0;
/// The outer code, and the fastest known decoder. That may improve in any release.
pub const BMST_PRESET_FAST: u32 = 1;
/// The long sub-blocks and the patient decoder that need the least Eb/N0.
pub const BMST_PRESET_LIMIT: u32 = 2;
/// For modems: short sub-blocks and frames, little RAM, and a decoder whose work is bounded.
pub const BMST_PRESET_SMALL: u32 = 3;

/// The usual value of `outer`.
pub const BMST_OUTER_DEFAULT: u32 = 4;

/// Start from all zeros, and set `code` and `memory`. In any other field, zero means the default.
///
/// Nothing that it points to is needed after a call returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct bmst_config {
    /// The basic code, such as "8,4" or "4,1+4,1+4,2".
    pub code: *const c_char,
    /// The encoding memory m.
    pub memory: u32,
    /// Blocks per sub-block, B. The default gives about 10,000 bits.
    pub blocks: u32,
    /// The seed of generated interleavers.
    pub interleaver_seed: u64,
    /// A `BMST_INTERLEAVER_` value.
    pub interleaver: u32,
    /// 8 or 16: the LLR type. This and all after `table_length` concern only the decoder.
    pub precision: u32,
    /// m permutations back to back, of zero-based indices.
    pub table: *const u32,
    /// The indices in `table`.
    pub table_length: usize,
    /// Thresholds, such as "patience=4,freeze_level=8".
    pub tuning: *const c_char,
    /// A `BMST_BACKEND_` value.
    pub backend: u32,
    /// A `BMST_SISO_` value.
    pub siso: u32,
    /// Sweeps of the butterfly decoder.
    pub sweeps: u32,
    /// A `BMST_SCHEDULE_` value.
    pub schedule: u32,
    /// The most iterations per sub-block.
    pub iterations: u32,
    /// A hard cap on node updates per sub-block. Under `BMST_SCHEDULE_FIXED` it picks the program.
    pub max_updates: u32,
    /// The decoding delay in sub-blocks. The default is 2m, or less for programs.
    pub delay: u32,
    /// Bits of a running total.
    pub total_bits: u32,
    /// Bits of a message. The default is `total_bits`.
    pub message_bits: u32,
    /// Bits of a channel LLR. The default is `total_bits`.
    pub channel_bits: u32,
    /// Four times the counts per unit of LLR. Whenever you shorten the words, set it or call
    /// `bmst_config_fit_scale`.
    pub scale_quarters: u32,
    /// Non-zero asks for an LLR with each decided bit.
    pub soft_output: u32,
    /// Must be zero.
    pub reserved: [u32; BMST_CONFIG_RESERVED],
    /// A `BMST_PRESET_` value, from which the defaults of the other fields then come. It concerns both ends.
    pub preset: u32,
    /// Steps such as "C0 N1 K1 O1 K0". It selects `BMST_SCHEDULE_FIXED` in place of the default.
    /// Several between semicolons are a ladder, and select `BMST_SCHEDULE_SWIFT`.
    pub program: *const c_char,
    /// Non-zero has the outer code correct the output only, and feed nothing back.
    pub outer_after: u32,
    /// The wrong blocks that an outer code corrects in a sub-block: 0 for none, or up to 8. It
    /// concerns both ends, and has its own defaults for `blocks` and, if that is 0, for `memory`.
    pub outer: u32,
}

pub(crate) fn choose<T: Copy>(choices: &[T], value: u32, fault: &'static str) -> Outcome<T> {
    choices.get(value as usize).copied().ok_or(Fault::Own(BMST_ERROR_PARAMETER, fault))
}

pub(crate) fn all_zero(reserved: &[u32]) -> Outcome {
    let fault = Fault::Own(BMST_ERROR_PARAMETER, "reserved must be zero");
    if reserved.iter().all(|&word| word == 0) { Ok(()) } else { Err(fault) }
}

pub(crate) fn preset(value: u32) -> Outcome<Option<Preset>> {
    let fault = "preset must be a BMST_PRESET_ value";
    value.checked_sub(1).map(|value| choose(Preset::ALL, value, fault)).transpose()
}

pub(crate) fn backend(value: u32) -> Outcome<Backend> {
    choose(Backend::ALL, value, "backend must be a BMST_BACKEND_ value")
}

/// The back end with this number, if this CPU has it.
pub(crate) fn available(value: u32) -> Outcome<Backend> {
    let wanted = backend(value)?;
    if wanted == Backend::Auto || Backend::available().any(|found| found == wanted) {
        return Ok(wanted);
    }
    Err(Fault::Own(BMST_ERROR_BACKEND, "this CPU lacks the back end"))
}

/// A configuration in the core's terms, with every range checked.
pub(crate) struct Resolved<'a> {
    pub params: Params<'a>,
    pub settings: Settings,
    pub format: Format,
    /// The scale that suits the words, unless one was given.
    fitted_quarters: usize,
}

impl Resolved<'_> {
    /// # Safety
    /// `config` and the pointers in it keep the crate's contract while the result lives.
    pub unsafe fn new(config: *const bmst_config) -> Outcome<Self> {
        // SAFETY: passed on from the caller.
        unsafe { Self::with_sizes(config, false) }
    }

    /// The same, with the default sizes of an adaptive link if it `is_adaptive`.
    ///
    /// # Safety
    /// As for [`Self::new`].
    pub unsafe fn with_sizes(config: *const bmst_config, is_adaptive: bool) -> Outcome<Self> {
        // SAFETY: each pointer is the caller's, and goes with its own length.
        let (config, code, interleaver, tuning, program) = unsafe {
            let config = &slice(config, 1)?[0];
            let interleaver = match config.interleaver {
                BMST_INTERLEAVER_TABLE => {
                    Interleaver::Table(slice(config.table, config.table_length)?)
                }
                kind => {
                    let generated = [Interleaver::QuasiCyclic, Interleaver::Random];
                    choose(&generated, kind, "interleaver must be a BMST_INTERLEAVER_ value")?(
                        config.interleaver_seed,
                    )
                }
            };
            (
                config,
                text(config.code)?.parse()?,
                interleaver,
                if config.tuning.is_null() { "" } else { text(config.tuning)? },
                if config.program.is_null() { None } else { Some(text(config.program)?) },
            )
        };
        all_zero(&config.reserved)?;
        let choices = config.choices(program, is_adaptive)?;
        let params = choices.params(code)?.with_interleaver(interleaver);
        params.validate()?;
        let settings = choices.settings(&params)?;
        let fitted = settings.format(choices.precision(), code);
        // Unlike the other interfaces, C lowers the scale for short words only when it is asked to.
        let has_own_scale = config.scale_quarters > 0;
        let usual = choices.preset.map_or(Settings::new(), |preset| preset.settings(&params));
        let usual = usual.format(choices.precision(), code).scale_quarters();
        let format = if has_own_scale { fitted } else { fitted.with_scale_quarters(usual) };
        let settings = settings
            .with_format(format)
            .with_backend(backend(config.backend)?)
            .with_soft_output(config.soft_output != 0)
            .with_tuning(parse_tuning(settings.tuning(code, params.memory()), tuning)?);
        Ok(Self { params, settings, format, fitted_quarters: fitted.scale_quarters() })
    }

    pub fn decoder_workspace(&self) -> usize {
        self.params.decoder_bytes(self.format.precision(), &self.settings)
    }
}

fn chosen(value: u32) -> Option<usize> {
    (value > 0).then_some(value as usize)
}

pub(crate) fn or(value: u32, default: usize) -> usize {
    chosen(value).unwrap_or(default)
}

fn parse_tuning(defaults: Tuning, text: &str) -> Outcome<Tuning> {
    text.split_terminator(',').try_fold(defaults, |tuning, entry| {
        let parts = entry
            .split_once('=')
            .and_then(|(name, value)| Some((name.trim(), value.trim().parse().ok()?)));
        let (name, value) =
            parts.ok_or(Fault::Own(BMST_ERROR_PARAMETER, "tuning must be NAME=NUMBER,..."))?;
        Ok(tuning.with(name, value)?)
    })
}

impl bmst_config {
    /// The sub-blocks of data in a frame, where a `chosen` of zero is the default.
    pub(crate) fn length(&self, chosen: u64) -> Outcome<u64> {
        let usual = preset(self.preset)?.map_or(StreamConfig::DEFAULT_LENGTH, Preset::length);
        Ok(if chosen > 0 { chosen } else { usual })
    }

    /// Its fields as the core's choices, where zero is no choice.
    fn choices(&self, program: Option<&str>, is_adaptive: bool) -> Outcome<Choices> {
        let mut choices = Choices::new();
        macro_rules! pass_on {
            ($($field:ident)*) => { $(choices.$field = chosen(self.$field);)* };
        }
        pass_on!(blocks memory sweeps iterations max_updates delay);
        pass_on!(total_bits message_bits channel_bits scale_quarters);
        (choices.preset, choices.defaults) = (preset(self.preset)?, Defaults::PLAIN);
        (choices.adaptive, choices.outer_strength) = (is_adaptive, chosen(self.outer));
        choices.outer_after = self.outer_after != 0;
        if self.preset == 0 && self.outer == 0 && !is_adaptive {
            choices.memory = Some(self.memory as usize);
        }
        choices.precision = Some(match self.precision {
            0 | 8 => Precision::I8,
            16 => Precision::I16,
            _ => return Err(Fault::Own(BMST_ERROR_PARAMETER, "precision must be 8 or 16")),
        });
        let siso = choose(Siso::ALL, self.siso, "siso must be a BMST_SISO_ value")?;
        choices.siso = (self.siso > 0).then_some(siso);
        let schedule =
            choose(Schedule::ALL, self.schedule, "schedule must be a BMST_SCHEDULE_ value")?;
        // Zero is `wave`, but it gives way to a preset or a program.
        let gives_way = self.schedule == 0 && (self.preset > 0 || program.is_some());
        choices.schedule = (!gives_way).then_some(schedule);
        match program {
            Some(text) if text.contains(';') => {
                choices.ladder = Some(text.parse()?);
                choices.schedule.take_if(|schedule| schedule.runs_programs());
            }
            Some(text) => choices.program = Some(text.parse()?),
            None => {}
        }
        Ok(choices)
    }
}

/// Keeps what fits, and leaves the last byte zero.
struct Truncating<'a>(&'a mut [u8]);

impl Write for Truncating<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let count = text.len().min(self.0.len().saturating_sub(1));
        let (now, later) = core::mem::take(&mut self.0).split_at_mut(count);
        now.copy_from_slice(&text.as_bytes()[..count]);
        self.0 = later;
        Ok(())
    }
}

/// Checks a configuration, and describes any fault in `message`, which holds `capacity` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_config_check(
    config: *const bmst_config,
    message: *mut c_char,
    capacity: usize,
) -> i32 {
    guarded(|| {
        // SAFETY: the crate's contract.
        let (mut message, resolved) =
            unsafe { (Truncating(output(message.cast(), capacity, 0)?), Resolved::new(config)) };
        let checked = resolved.and_then(|resolved| {
            // SAFETY: it has just been read under the same contract.
            let config = unsafe { &*config };
            available(config.backend)?;
            let cause =
                "these words are too short for the default scale: call bmst_config_fit_scale";
            let is_fit = config.scale_quarters > 0 || resolved.format.check_scale().is_ok();
            is_fit.then_some(()).ok_or(Fault::Own(BMST_ERROR_PARAMETER, cause))
        });
        checked.inspect_err(|fault| {
            // `Truncating` never fails.
            let _ = match fault {
                Fault::Core(error) => write!(message, "{error}"),
                Fault::Own(_, cause) => message.write_str(cause),
            };
        })
    })
}

/// Sets `scale_quarters` to what the program uses for this code and these word lengths.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmst_config_fit_scale(config: *mut bmst_config) -> i32 {
    // SAFETY: the crate's contract. Resolving has checked the pointer, and is over before the write.
    guarded(|| unsafe {
        let unscaled = bmst_config { scale_quarters: 0, ..slice(config, 1)?[0] };
        (*config).scale_quarters = Resolved::new(&unscaled)?.fitted_quarters as u32;
        Ok(())
    })
}

/// Holds every vector operation of a `BMST_BACKEND_` to its definition, on this CPU.
#[unsafe(no_mangle)]
pub extern "C" fn bmst_self_test(backend_number: u32) -> i32 {
    guarded(|| Ok(backend(backend_number)?.self_test()?))
}
