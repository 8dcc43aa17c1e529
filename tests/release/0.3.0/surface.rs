//! A program written against release 0.3.0, which uses the public items that it added. Never edit
//! it to suit a change: `fixtures/release/0.3.0/rust.txt` is what it printed there.
//!
//! A preset's decoder may improve, so of a preset it prints the data and not the counts.

use bmst::config::{
    BackendName, CodeChoices, CodeSpec, DecoderChoices, PrecisionName, RadioChoices, ScheduleName,
    SisoName,
};
use bmst::io::{CaptureReader, Plan, SampleType};
use bmst::link::{Forecast, LinkConfig, LinkEvent, Receiver, ReceiverConfig, Sender};
use bmst::modem::Modulation;
use bmst::options::{Backend, Ladder, Precision, Preset, Program, Schedule, Siso, Tuning};
use bmst::report::{AdaptiveNeed, DecoderCost, Design, Evidence, Suite, SuiteRow};
use bmst::sim::{Air, DecoderSearch, Impairments, ProgramSearch};
use bmst::stream::{Event, StreamConfig};
use bmst::vectors::{GoldenSet, Recipe};
use bmst::{Channel, Code, Decoder, Encoder, Params, Settings, decode_frame, encode_frame};
use std::fmt::Debug;
use std::fs::File;
use std::io::Cursor;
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

const fn is_plain_data<T: Copy + Debug + Eq + Send + Sync>() {}

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!(),
};
const LADDER: Ladder = match Ladder::new("N1 K1 O1 K0; N1 K1 N2 K2 C2 K1 O1 K0") {
    Ok(ladder) => ladder,
    Err(_) => panic!(),
};
const PARAMS: Params = Preset::Fast.params(CODE).with_blocks(192).with_memory(4);
const CLIMBING: Settings = Settings::new().with_ladder(LADDER);
const FOR_LIMIT: Preset = Preset::Fast.for_signal(&Preset::Limit.params(CODE));
const ADAPTIVE: LinkConfig = LinkConfig::new(LinkConfig::ADAPTIVE_PARAMS.with_blocks(256))
    .with_modulation(Modulation::Qpsk)
    .adaptive(0x5EED);
const PATIENT: ReceiverConfig =
    ReceiverConfig::new().with_preset(Preset::Limit).with_schedule(Schedule::Lean);

fn data(count: usize) -> Vec<u8> {
    (0..count).map(|index| (index * index % 251) as u8).collect()
}

fn names(out: &mut Vec<String>) {
    macro_rules! first {
        ($count:literal of $($choice:ty),*) => {$(
            for &value in &<$choice>::ALL[..$count] {
                let is_found = <$choice>::from_name(value.name()) == Some(value);
                show!(out, stringify!($choice), value.name(), is_found, value.summary().is_empty());
            }
        )*};
    }
    first!(2 of Preset);
    first!(3 of PrecisionName, SisoName);
    first!(4 of Siso);
    first!(6 of Schedule, ScheduleName, Backend, BackendName);
    for schedule in &Schedule::ALL[..6] {
        let rules = [schedule.runs_programs(), schedule.runs_one_pass(), schedule.verifies_early()];
        show!(out, schedule.name(), rules);
    }
    let has_scalar = BackendName::available().any(|name| name.backend() == Backend::Scalar);
    let settings: Vec<&str> = Tuning::SUMMARIES[..9].iter().map(|setting| setting.0).collect();
    show!(out, "tables", has_scalar, settings);
}

fn presets(out: &mut Vec<String>) -> Outcome {
    is_plain_data::<(Preset, Ladder)>();
    for preset in [Preset::Fast, Preset::Limit] {
        let mut sizes = Vec::new();
        for (n, k) in [8, 16].into_iter().flat_map(|n| (1..n).map(move |k| (n, k))) {
            let (code, params) = (Code::new(n, k)?, preset.params(Code::new(n, k)?));
            let like = preset.best_like(code).to_string();
            sizes.push((params.blocks(), params.memory(), params.outer_strength(), like));
        }
        let params = preset.params(CODE).with_blocks(192);
        let sent = encode_frame(&params, &data(3000))?;
        let mut llrs = vec![0.0; 8 * sent.len()];
        Channel::new(4.0, params.rate(), 1)?.transmit(&sent, &mut llrs)?;
        let mut arrived = Vec::new();
        for settings in [preset.settings(&params), preset.under(Schedule::Fixed, &params)] {
            let frame = decode_frame::<i8>(&params, &settings, &llrs)?;
            arrived.push(frame.clean && frame.data.starts_with(&data(3000)));
        }
        show!(out, preset.name(), digest(&sizes), digest(&sent), arrived);
    }
    show!(out, "for a signal", FOR_LIMIT, Preset::Fast.for_signal(&PARAMS));
    Ok(())
}

fn ladders(out: &mut Vec<String>) -> Outcome {
    let rungs: Vec<_> = LADDER.rungs().map(|rung| (rung.steps(), rung.rounds())).collect();
    let is_read = LADDER.to_string().parse::<Ladder>()? == LADDER;
    show!(out, "ladder", LADDER.to_string(), rungs, is_read, CLIMBING.ladder() == Some(LADDER));
    let tuning = Tuning::new(CODE, 4).with("min_sum_rungs", 1)?.with("map_after", 3)?;
    let mut encoder = Encoder::owned(&PARAMS)?;
    let mut decoder = Decoder::<i8, _>::owned(&PARAMS, &CLIMBING.with_tuning(tuning))?;
    let mut channel = Channel::new(2.5, PARAMS.rate(), 2)?;
    let (mut llrs, mut counts) = (vec![0.0; PARAMS.code_bits()], vec![0; PARAMS.code_bits()]);
    let mut work = Vec::new();
    for number in 0..40 {
        let payload = &data(200)[number..][..encoder.payload_bits().div_ceil(8)];
        channel.transmit(encoder.push(payload)?, &mut llrs)?;
        decoder.format().quantise(&llrs, &mut counts)?;
        let mut decided = decoder.push(&counts)?.map(|decided| decided.status());
        while let Some(status) = decided {
            work.push((status.settled(), status.iterations(), status.updates()));
            decided = decoder.poll()?.map(|decided| decided.status());
        }
    }
    show!(out, "climb", decoder.payload_bits(), work.len(), digest(&work));
    Ok(())
}

fn choices(out: &mut Vec<String>) -> Outcome {
    let mut code = CodeChoices::default();
    code.preset = Some(Preset::Limit);
    let limit: CodeSpec = code.resolve(CODE)?;
    show!(out, "like", limit.is_like(Preset::Limit), limit.is_like(Preset::Fast));
    (code.preset, code.adaptive) = (None, true);
    let adaptive = code.resolve(CODE)?;
    show!(out, "adaptive", adaptive.code.to_string(), adaptive.blocks, adaptive.memory);

    let link = CodeSpec::with_outer(CODE, 4);
    let mut decoders = [(); 4].map(|()| DecoderChoices::default());
    decoders[0].ladder = Some(LADDER);
    decoders[1].outer_schedule = Some(ScheduleName::Fixed);
    decoders[2].preset = Some(Preset::Limit);
    decoders[3].outer_preset = Some(Preset::Fast);
    for decoder in decoders {
        let found = decoder.resolve(&link)?;
        show!(out, "decoder", found.schedule, found.ladder.is_some());
    }

    let mut radio = RadioChoices::default();
    (radio.sps, radio.rolloff, radio.spread) = (Some(4.0), Some(0.25), Some(2));
    (radio.message_bytes, radio.preset) = (Some(20_000), Some(Preset::Limit));
    let samples = radio.waveform()?.map(|waveform| waveform.samples());
    show!(out, "radio", samples, radio.link(&limit)?.params().blocks());
    radio.name = Some(RadioChoices::random_name());
    show!(out, "named", radio.link(&adaptive)?.name() == radio.name);
    show!(out, "margin", RadioChoices::DEFAULT_MARGIN_DB);
    let fitted = limit.over_radio().fitted_under(Some(Preset::Limit), 100_000);
    show!(out, "fitted", fitted.params().blocks());
    Ok(())
}

fn adaptive_link(out: &mut Vec<String>, stored: &Path) -> Outcome {
    let mut plan = Plan::read(Box::new(File::open(stored.join("plan.txt"))?))?;
    plan.update(0)?;
    Plan::follow(Box::new(Cursor::new("3\n")))?.update(0)?;
    let steady = Plan::constant(2.0).lowest_db(0..9);
    show!(out, "plan", plan.lowest_db(0..100), plan.next_step(0), steady);
    let needed = format!("{:.2} {:.3}", ADAPTIVE.needed_esn0_db(0.5), ADAPTIVE.rate_for(6.0));
    show!(out, "rates", LinkConfig::LEAST_RATE, LinkConfig::MOST_RATE, needed, ADAPTIVE.name());

    let (message, mut labels) = (data(6000), Vec::new());
    let mut keep = |sent: &[u8]| labels.extend_from_slice(sent);
    let mut sender = Sender::owned(&ADAPTIVE)?;
    sender.set_rate(0.4)?;
    sender.push(&message[..1500], &mut keep)?;
    sender.set_esn0(6.0)?;
    sender.push(&message[1500..3000], &mut keep)?;
    let forecast: Forecast = &mut |symbols| plan.lowest_db(symbols);
    sender.push_planned(&message[3000..], forecast, &mut keep)?;
    sender.finish_planned(forecast, &mut keep)?;
    show!(out, "sent", labels.len(), digest(&labels));

    let points: Vec<_> = labels.iter().map(|&label| Modulation::Qpsk.point(label)).collect();
    let mut air = Air::new(Channel::new(0.0, 0.5, 3)?, Impairments::default(), 3)?;
    air.set_sigma(0.2);
    let mut samples = Vec::new();
    air.pass(&points, &mut |heard| samples.extend_from_slice(heard));
    for first in [0, 12_000] {
        listen(out, &samples[first..], &message)?;
    }
    Ok(())
}

fn listen(out: &mut Vec<String>, samples: &[[f32; 2]], message: &[u8]) -> Outcome {
    let (mut bytes, mut told, mut rates) = (Vec::new(), Vec::new(), Vec::new());
    let mut evidence = Evidence::new(None, 0.0);
    evidence.add_samples(samples);
    let mut note = |event: LinkEvent| {
        evidence.note(&event);
        match event {
            LinkEvent::Stream(Event::Bytes(more)) => bytes.extend_from_slice(more),
            LinkEvent::Locked { late_bytes, .. } => told.push(format!("locked {late_bytes}")),
            LinkEvent::Overheard { sample, .. } => told.push(format!("overheard {sample}")),
            LinkEvent::Missed { sample, length, .. } => {
                told.push(format!("missed {sample} {length}"))
            }
            LinkEvent::Rate { sample, rate, esn0_db, .. } => {
                rates.push((sample, rate, esn0_db > 8.0))
            }
            LinkEvent::Measured { esn0, has_end, has_last, .. } => {
                told.push(format!("measured {} {has_end} {has_last}", esn0.is_some()))
            }
            _ => {}
        }
    };
    let mut receiver = Receiver::owned(&PATIENT)?.with_offset(0.0)?;
    receiver.push_f32(samples, &mut note)?;
    receiver.finish(&mut note)?;
    show!(out, "heard", bytes == message, told, digest(&rates), evidence.diagnosis().is_some());
    Ok(())
}

fn reports(out: &mut Vec<String>, stored: &Path) -> Outcome {
    let suite = Suite::read(Box::new(File::open(stored.join("suite.json"))?), "suite")?;
    let SuiteRow { part, code, ebn0_db, bits, bit_errors, info_mbps, .. } = &suite.rows[0];
    show!(out, "suite", &suite.bmst, suite.machine.len(), &suite.backend, suite.rows.len());
    show!(out, "row", part, code, ebn0_db, bits, bit_errors, info_mbps, suite.rows[0].spread());
    let _measure: fn(BackendName, f64, u64) -> Result<Suite, _> = Suite::measure;

    let design = Design::new(&CodeSpec::with_outer(CODE, 4), None, None)?;
    let DecoderCost {
        delay,
        latency_bits,
        latency_code_bits,
        workspace_bytes,
        workspace_bytes_i16,
        receiver_bytes,
        ..
    } = design.default_decoder.ok_or("no default decoder")?;
    let costs = [delay, latency_bits, latency_code_bits, workspace_bytes, workspace_bytes_i16];
    show!(out, "design", costs.iter().all(|&cost| cost > 0), receiver_bytes > 0);
    let needs: &[AdaptiveNeed] = &design.adaptive;
    show!(out, "needs", needs.len(), needs.first().map(|need| (need.rate, need.esn0_db.len())));

    let set = stored.join("../../golden/rates");
    let _rates = |recipe: Recipe| -> Vec<usize> { recipe.rates };
    show!(out, "set", GoldenSet::rates(&set)?);
    let capture = CaptureReader::raw(Box::new(Cursor::new([0; 80])), "cf32".parse::<SampleType>()?);
    show!(out, "capture", capture.with_realignment().read()?.len());
    Ok(())
}

fn searches(out: &mut Vec<String>) -> Outcome {
    let params = PARAMS.with_blocks(64).with_memory(2);
    let search = DecoderSearch::new(params, Settings::new(), &[4.0], 6, 100_000);
    let (swift, laddered) = (search.swift()?, search.ladder()?);
    let program: Program = search.fixed(&swift, 4.0)?;
    show!(out, "search", swift.ladder().is_some(), laddered.ladder().is_some(), program.depth());
    let fixed = Settings::new().with_schedule(Schedule::Fixed);
    let config = StreamConfig::new(params).with_settings(fixed).with_length(6);
    let mut search = ProgramSearch::until(None, &config, 3.0, 6, 1)?;
    search.limit_rounds(4)?;
    search.step()?;
    show!(out, "rounds", search.program().rounds() <= 4);
    show!(out, "bytes", params.decoder_bytes(Precision::I8, &swift) > 0);
    Ok(())
}

/// `stored` is the folder of this release's files.
pub fn transcript(stored: &Path) -> Outcome<String> {
    let mut out = Vec::new();
    names(&mut out);
    presets(&mut out)?;
    ladders(&mut out)?;
    choices(&mut out)?;
    adaptive_link(&mut out, stored)?;
    reports(&mut out, stored)?;
    searches(&mut out)?;
    Ok(out.join("\n") + "\n")
}
