//! A program written against release 0.2.0, which uses the public items that it added. Never edit
//! it to suit a change: `fixtures/release/0.2.0/rust.txt` is what it printed there.

use bmst::any_decoder::{AnyDecided, AnyDecoder, Arithmetic, Llrs};
use bmst::config::{
    BackendName, CodeChoices, CodeSpec, DecoderChoices, DecoderSpec, InterleaverKind, OuterCode,
    PrecisionName, ScheduleName, SisoName, Words,
};
use bmst::inspect::{Node, Probe, Quantity, ReferenceDecoder, Update};
use bmst::io::{CaptureFile, CaptureFormat, CaptureReader, CaptureWriter};
use bmst::link::{LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender, ThreadedReceiver};
use bmst::modem::{Modulation, Shaper, Waveform};
use bmst::options::{
    Backend, Format, Interleaver, Llr, Precision, Program, Schedule, Siso, Tuning, Workspace,
};
use bmst::report::{Design, Journal, OuterDesign, Prediction, Record, Speed};
use bmst::sim::{Air, Benchmark, Impairments, ProgramSearch};
use bmst::stream::{Event, StreamConfig};
use bmst::vectors::GoldenSet;
use bmst::{Channel, Code, Decided, Decoder, Error, Params, Settings, encode_frame};
use std::fmt::Debug;
use std::fs::File;
use std::path::Path;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// FNV-1a of the debug text of plain numbers.
fn digest(values: &impl Debug) -> u64 {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{values:?}").bytes().fold(0xCBF2_9CE4_8422_2325, mix)
}

macro_rules! show {
    ($out:ident, $name:expr, $($value:expr),+) => {
        $out.push(format!("{}: {:?}", $name, ($($value,)+)))
    };
}

const fn is_plain_data<T: Copy + Debug + PartialEq + Send + Sync>() {}
const fn is_shareable<T: Clone + Debug + Send + Sync>() {}
const fn is_stored<T: serde::Serialize + serde::de::DeserializeOwned + std::fmt::Display>() {}

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!(),
};
const PROGRAM: Program = match Program::new("C0 N1 K1 M2 K2 C2 K1 O1 K0") {
    Ok(program) => program,
    Err(_) => panic!(),
};
const PARAMS: Params = Params::outer(CODE).with_blocks(192).with_memory(4);
const FIXED: Settings = Settings::new().with_schedule(Schedule::Fixed);
const SWIFT: Settings = Settings::new().with_schedule(Schedule::Swift);
const AFTER: Settings = Settings::new().with_program(PROGRAM).with_outer_after(true);
const RESOLVED: Settings = match FIXED.with_max_updates(22).resolved(&PARAMS) {
    Ok(settings) => settings,
    Err(_) => panic!(),
};
const SIZES: [usize; 4] = [
    PARAMS.decoder_bytes(Precision::I8, &FIXED),
    PARAMS.decoder_bytes(Precision::I8, &SWIFT),
    PARAMS.decoder_bytes(Precision::I16, &AFTER),
    StreamConfig::new(PARAMS).with_settings(SWIFT).with_reach(12).decoder_bytes(),
];
const GIVEN: ReceiverConfig = ReceiverConfig::new().with_swift(true).with_wide_carrier(true);

fn data(count: usize) -> Vec<u8> {
    (0..count).map(|index| (index * index % 251) as u8).collect()
}

fn programs(out: &mut Vec<String>) -> Outcome {
    is_plain_data::<(Program, Waveform, Interleaver, Format, Tuning, Siso, Backend)>();
    is_shareable::<(Shaper, Air, Impairments, CaptureFile, OuterDesign, Prediction)>();
    is_stored::<Program>();
    show!(out, "program", PROGRAM.to_string(), PROGRAM.steps(), PROGRAM.depth());
    show!(out, "limits", Program::MAX_STEPS, Program::MAX_LAYER, serde_json::to_string(&PROGRAM)?);
    if let Err(Error::Step { number, text, .. }) = "C0, K51".parse::<Program>() {
        show!(out, "malformed", number, text);
    }
    show!(out, "resolved", RESOLVED.program().map(Program::to_string), FIXED.program().is_none());
    for settings in [FIXED, SWIFT, AFTER, SWIFT.with_program(PROGRAM), FIXED.with_delay(2)] {
        let windows =
            [1, 3, 5, 11].map(|memory| (settings.delay(memory), settings.latency(memory)));
        show!(out, "window", windows, settings.iterations());
    }
    let bare = Params::new(CODE, 3);
    let refused = [
        SWIFT.resolved(&bare),
        AFTER.resolved(&bare),
        SWIFT.with_outer_after(true).resolved(&PARAMS),
    ];
    for error in refused.into_iter().filter_map(Result::err) {
        show!(out, "refused", matches!(error, Error::Invalid { name: "schedule", .. }));
    }
    // A workspace may shrink, but never grow.
    let released = [52607, 66751, 69759, 230271];
    show!(out, "sizes", SIZES.iter().zip(released).all(|(&size, most)| 0 < size && size <= most));
    Ok(())
}

/// Every decision's bits and counts, and every update's letter, state and totals.
fn decode<T: Llr, W: Workspace>(
    mut decoder: Decoder<T, W>,
    llrs: &[f32],
    size: usize,
) -> Outcome<[u64; 2]> {
    let (mut decisions, mut updates) = (Vec::new(), Vec::new());
    let mut keep = |decided: Decided<T>| {
        let status = decided.status();
        let counts = [status.iterations(), status.updates(), status.errors_per_billion()];
        decisions.push((digest(&decided.bits()), counts, status.settled(), status.corrections()));
    };
    let mut totals = vec![0; size];
    let trace = &mut |update: &Update| {
        let is_read =
            update.node() == Node::Code && update.read(Quantity::Totals(0), &mut totals).is_ok();
        let state: Vec<i32> = update.state().take(9).collect();
        updates.push((update.letter(), update.layer(), state, is_read.then(|| totals[7])));
    };
    let mut counts = vec![T::zeroed(); size];
    for llrs in llrs.chunks(size) {
        decoder.format().quantise(llrs, &mut counts)?;
        let mut more = decoder.push_traced(&counts, trace)?.map(&mut keep);
        while more.is_some() {
            more = decoder.poll_traced(trace)?.map(&mut keep);
        }
    }
    while decoder.finish_traced(trace)?.map(&mut keep).is_some() {}
    Ok([digest(&decisions), digest(&updates)])
}

fn llrs_of(params: &Params, sub_blocks: usize, ebn0_db: f64) -> Outcome<Vec<f32>> {
    let sent = encode_frame(params, &data(sub_blocks * params.payload_bits() / 8))?;
    let mut llrs = vec![0.0; 8 * sent.len()];
    Channel::new(ebn0_db, params.rate(), 5)?.transmit(&sent, &mut llrs)?;
    Ok(llrs)
}

/// The built-in programs and ladders of all 22 codes, from near the threshold to far above it.
fn schedules(out: &mut Vec<String>) -> Outcome {
    for (n, k) in [8, 16].into_iter().flat_map(|n| (1..n).map(move |k| (n, k))) {
        let params = Params::outer(Code::new(n, k)?).with_blocks(if k < 3 { 256 } else { 128 });
        let limit = CodeSpec::new(params.code()).limit_db();
        let mut digests = Vec::new();
        for (settings, gap, length) in [(FIXED, 3.0, 4), (SWIFT, 2.5, 40), (SWIFT, 5.0, 40)] {
            let llrs = llrs_of(&params, length, limit + gap)?;
            digests.push(decode(
                Decoder::<i8, _>::owned(&params, &settings)?,
                &llrs,
                params.code_bits(),
            )?);
        }
        show!(out, format!("code {n},{k}"), digests);
    }
    let llrs = llrs_of(&PARAMS, 12, 2.2)?;
    for settings in [
        AFTER,
        RESOLVED,
        SWIFT.with_program(PROGRAM),
        SWIFT.with_delay(2),
        SWIFT.with_max_updates(9),
    ] {
        let narrow =
            decode(Decoder::<i8, _>::owned(&PARAMS, &settings)?, &llrs, PARAMS.code_bits())?;
        let wide =
            decode(Decoder::<i16, _>::owned(&PARAMS, &settings)?, &llrs, PARAMS.code_bits())?;
        let mut any = AnyDecoder::owned(&PARAMS, &settings, Arithmetic::Model(Precision::I8))?;
        let mut counts = Vec::new();
        for llrs in llrs.chunks(PARAMS.code_bits()) {
            let decided: Option<AnyDecided> = any.push(Llrs::F32(llrs))?;
            counts.extend(decided.map(|decided| decided.status().updates()));
        }
        show!(out, "settings", narrow, wide, counts);
    }
    let probe = Probe::check(&PARAMS, &FIXED, Precision::I8, 3)?;
    show!(out, "inspect", probe.ranges().len(), ReferenceDecoder::float(&PARAMS, &SWIFT).is_ok());
    Ok(())
}

fn choices(out: &mut Vec<String>) -> Outcome {
    let mut code = CodeChoices::default();
    (code.outer, code.blocks, code.length) = (true, Some(192), Some(10));
    let link: CodeSpec = code.resolve(CODE)?;
    let strength = link.outer.map(|outer: OuterCode| outer.strength);
    show!(out, "code", link.to_string(), strength, link.interleaver == InterleaverKind::Qc);
    let edits: [fn(&mut DecoderChoices); 7] = [
        |_| {},
        |choices| choices.prefers_swift = true,
        |choices| choices.program = Some(PROGRAM),
        |choices| choices.outer_after = true,
        |choices| (choices.schedule, choices.max_updates) = (Some(ScheduleName::Fixed), Some(27)),
        |choices| (choices.schedule, choices.program) = (Some(ScheduleName::Swift), Some(PROGRAM)),
        |choices| {
            (choices.siso, choices.precision) = (Some(SisoName::Map), Some(PrecisionName::I16))
        },
    ];
    for edit in edits {
        let mut choices = DecoderChoices::default();
        edit(&mut choices);
        let decoder: DecoderSpec = choices.resolve(&link)?;
        let stored: DecoderSpec = serde_json::from_str(&serde_json::to_string(&decoder)?)?;
        let scale = decoder.words.map(|words: Words| words.scale);
        show!(
            out,
            "decoder",
            Schedule::from(decoder.schedule),
            decoder.schedule.to_string(),
            scale,
            stored == decoder
        );
        show!(out, "its window", decoder.delay, decoder.program, decoder.outer_after, decoder.siso);
    }
    let design = Design::new(&link, None, None)?;
    let OuterDesign { payload_bits, predictions: [Prediction { ebn0_db, .. }, ..], .. } =
        design.outer.ok_or("no outer code")?;
    show!(out, "design", payload_bits, (1e3 * ebn0_db).round(), design.delay, design.latency_bits);

    let decoder = DecoderSpec::new(&link).on(BackendName::Scalar);
    let speed = Speed::measure_on(2, &link, &decoder, 5.0, 1, 1e-3)?;
    let timing = Benchmark::new(&link.config(), 1).with_threads(2).decoder(5.0, 1e-3)?;
    show!(out, "threads", speed.threads, speed.bit_errors, timing.bit_errors);
    for settings in [FIXED.with_max_updates(12), SWIFT] {
        let mut search = ProgramSearch::new(&link.config().with_settings(settings), 3.0, 20, 4)?;
        let steps = (0..12).map(|_| search.step()).collect::<Result<Vec<_>, _>>()?;
        show!(
            out,
            "search",
            search.program(),
            (1e3 * search.cost()).round(),
            (1e3 * search.ebn0_db()).round(),
            steps
        );
    }
    Ok(())
}

fn radio(out: &mut Vec<String>) -> Outcome {
    let waveform = Waveform::new(2.5, Waveform::DEFAULT_ROLLOFF)?;
    let peak = (1e3 * waveform.peak(Modulation::Qpsk)).round();
    show!(out, "waveform", waveform.samples(), waveform.rolloff(), waveform.reach(), peak);
    show!(
        out,
        "constants",
        Waveform::DEFAULT_SPREAD,
        Modulation::PEAK,
        Modulation::Qam16.pilot(),
        CaptureReader::RUN
    );

    let link = LinkConfig::new(PARAMS).with_modulation(Modulation::Qpsk).with_length(8);
    let (message, mut symbols) = (data(3000), Vec::new());
    let mut keep =
        |labels: &[u8]| symbols.extend(labels.iter().map(|&label| Modulation::Qpsk.point(label)));
    let mut sender = Sender::owned(&link)?;
    sender.push(&message, &mut keep)?;
    sender.finish(&mut keep)?;
    let mut shaper = Shaper::new(waveform);
    let samples = [shaper.push(&symbols).to_vec(), shaper.finish().to_vec()].concat();
    let signs = |symbols: &[[f32; 2]]| {
        digest(&symbols[..9000].iter().map(|symbol| symbol[0] < 0.0).collect::<Vec<_>>())
    };
    show!(out, "shaped", samples.len(), signs(&waveform.symbols_of(&samples)) == signs(&symbols));

    let mut faults = Impairments::default();
    (faults.offset, faults.drift, faults.phase_noise, faults.clock) = (0.004, 1e-10, 1e-5, 40e-6);
    (faults.dc, faults.impulses, faults.clip) = (0.2, 1e-4, Some(50.0));
    (faults.underruns, faults.dropouts) = (Vec::new(), std::iter::once(60_000..60_020).collect());
    let mut air =
        Air::new(Channel::new(9.0, 0.2, 3)?.with_modulation(Modulation::Qpsk), faults, 3)?;
    let mut capture = Vec::new();
    for sent in [&samples, &vec![[0.0; 2]; air.delay() + 500]] {
        air.pass(sent, &mut |heard| capture.extend_from_slice(heard));
    }
    for threads in [1, 2] {
        let (mut heard, mut offset, mut journal, mut kinds) =
            (Vec::new(), None, Journal::default(), Vec::new());
        let mut take = |event: LinkEvent| {
            kinds.extend(journal.note(&event).iter().map(|entry| entry.kind));
            match event {
                LinkEvent::Stream(Event::Bytes(bytes)) => heard.extend_from_slice(bytes),
                LinkEvent::Carrier { offset: found, clock_error, .. } => {
                    offset = Some(((100.0 * found).round(), clock_error.is_some()))
                }
                LinkEvent::Silence { sample, length, .. } => panic!("{length} before {sample}"),
                _ => {}
            }
        };
        let receiver = Receiver::owned(&GIVEN)?.with_waveform(waveform);
        ThreadedReceiver::scope(receiver, threads, |receiver| {
            receiver.push_f32(&capture, &mut take)?;
            receiver.flush(&mut take)?;
            receiver.finish(&mut take)
        })?;
        kinds.retain(|kind| ["lock", "lost", "end"].contains(kind));
        show!(out, "received", heard == message, offset, kinds);
    }
    Ok(())
}

fn files(out: &mut Vec<String>, stored: &Path) -> Outcome {
    let folder = tempfile::tempdir()?;
    let samples = [[0.5, -0.25], [-1.0, 0.75], [0.0, 2.0]];
    for name in ["a.cf32", "a.ci16", "a.cu8", "a.wav", "a.npy", "a.sigmf-data", "a.csv", "a.f32"] {
        let path = folder.path().join(name);
        let format = CaptureFormat::of(&path).ok_or("no format")?;
        let mut writer = CaptureWriter::create(&path, format, 1.25)?;
        writer.write(&samples)?;
        writer.flush()?;
        writer.finish()?;
        let file = CaptureFile::find(&path, None)?;
        let mut room = [[0.0; 2]; 8];
        let count = file.read(Box::new(File::open(file.samples())?))?.read_into(&mut room)?;
        let paths = (file.paths().count(), CaptureWriter::paths(&path, format).len());
        show!(out, name, &room[..count], format.is_real(), paths, digest(&std::fs::read(&path)?));
    }
    CaptureWriter::to_pipe(Box::new(std::io::sink()), CaptureFormat::CF32, 1.0)?.finish()?;

    let (link, decoder) = GoldenSet::describe(&stored.join("golden/rtl"))?;
    show!(out, "golden", link.blocks, decoder.schedule, decoder.program, decoder.outer_after);
    let records =
        Record::read_all(Box::new(File::open(stored.join("simulation.jsonl"))?), "results")?;
    let speeds = Speed::read_all(Box::new(File::open(stored.join("bench.jsonl"))?), "speeds")?;
    let schedules = records
        .iter()
        .map(|record| &record.receiver)
        .chain(speeds.iter().map(|speed| &speed.receiver));
    show!(out, "results", schedules.map(|decoder| decoder.schedule).collect::<Vec<_>>());
    Ok(())
}

/// `stored` is the folder of what the release wrote.
pub fn transcript(stored: &Path) -> Outcome<String> {
    let mut out = Vec::new();
    programs(&mut out)?;
    schedules(&mut out)?;
    choices(&mut out)?;
    radio(&mut out)?;
    files(&mut out, stored)?;
    Ok(out.join("\n") + "\n")
}
