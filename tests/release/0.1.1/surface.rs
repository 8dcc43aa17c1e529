//! A program written against release 0.1.1, which uses the public items that it added. Never edit
//! it to suit a change: `fixtures/release/0.1.1/rust.txt` is what it printed there.

use bmst::analysis::{OuterPrediction, Signal, find_offset, modulated_limit_db};
use bmst::formats::BackendName::{Model, Scalar};
use bmst::formats::{
    Appearance, BackendName, CaptureFormat, CaptureReader, Confirmation, DecoderChoices, Design,
    Element, Entry, Fault, HexReader, InterleaverKind, Journal, Link, LinkChoices, LlrFormat,
    LlrReader, OuterCode, PrecisionName, Reader, Receiver, Record, ResultsFile, SampleType,
    ScheduleName, Search, Sigmf, SisoName, Speed, Word, Words, read_interleavers,
};
use bmst::link::{self, LinkConfig, LinkEvent, Modulation, ReceiverConfig, Refusal, Sender};
use bmst::sim::{
    Batch, Benchmark, Counts, Latency, Saturation, Simulation, StopRule, Times, Timing,
};
use bmst::stream::{
    Cause, End, Event, LlrSource, Records, StreamConfig, StreamDecoder, StreamEncoder, Summary,
    decode_stream,
};
use bmst::vectors::{GoldenSet, Recipe, Source};
use bmst::{
    AnyDecoder, Arithmetic, Backend, Channel, Code, Decision, Decoder, Format, Llrs, Node, Params,
    Precision, Quantity, ReferenceDecoder, Schedule, Settings, Soft, Update, Verdict, encode_frame,
};
use std::fmt::Debug;
use std::ops::ControlFlow;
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
const fn is_copied<T: Copy + Debug + Send + Sync>() {}
const fn is_shareable<T: Clone + Debug + Send + Sync>() {}
const fn is_stored<T: serde::Serialize + serde::de::DeserializeOwned>() {}

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!(),
};
const PARAMS: Params = Params::outer(CODE).with_blocks(200).with_memory(3).with_outer_strength(3);
const LEAN: Settings = Settings::new().with_schedule(Schedule::Lean);
const STREAM: StreamConfig = StreamConfig::new(PARAMS).with_length(12).with_settings(LEAN);
const LINK: LinkConfig = LinkConfig::new(PARAMS).with_length(12).with_spread(2);
const SIZES: [usize; 4] = [
    STREAM.encoder_bytes(),
    STREAM.with_reach(12).decoder_bytes(),
    LINK.sender_bytes(),
    LINK.receiver_bytes(12),
];
/// What the release asked for. It must stay enough.
const ROOM: [usize; 4] = [8127, 263999, 14655, 543422];

fn traits() {
    is_plain_data::<(Arithmetic, Verdict, StreamConfig, Cause, End, Summary, Records)>();
    is_plain_data::<(LinkConfig, ReceiverConfig, Modulation, Refusal, SampleType, CaptureFormat)>();
    is_plain_data::<(InterleaverKind, OuterCode, LlrFormat, Appearance, Element, Words)>();
    is_plain_data::<(PrecisionName, BackendName, SisoName, ScheduleName)>();
    is_copied::<(Decision, Llrs, Soft, StopRule, Counts, Saturation, Times, Latency, Timing)>();
    is_copied::<(Search, Confirmation, Benchmark)>();
    is_shareable::<(Event, LinkEvent, Link, Receiver, LinkChoices, DecoderChoices, Design)>();
    is_shareable::<(Entry, Journal, Record, Speed, Sigmf, ResultsFile, Fault, Batch, Recipe)>();
    is_stored::<(Link, Receiver, Record, Speed, Batch, Counts, Modulation, Words)>();
}

fn data() -> Vec<u8> {
    (0..2000).map(|index| (index % 251) as u8).collect()
}

fn reader(bytes: impl Into<Vec<u8>>) -> Reader {
    Box::new(std::io::Cursor::new(bytes.into()))
}

fn noisy(sent: &[u8], ebn0_db: f64) -> Outcome<Vec<f32>> {
    let mut llrs = vec![0.0; 8 * sent.len()];
    Channel::new(ebn0_db, PARAMS.rate(), 5)?.transmit(sent, &mut llrs)?;
    Ok(llrs)
}

fn facts(decision: Decision) -> String {
    let status = decision.status();
    let soft = match decision.soft() {
        Some(Soft::I8(counts)) => digest(&counts),
        Some(Soft::I16(counts)) => digest(&counts),
        _ => 0,
    };
    let counts = (status.index(), status.iterations(), status.updates(), decision.bit_count());
    let bits = digest(&decision.bits());
    format!(
        "{counts:?} {:?} {} {bits} {soft} {}",
        status.verdict(),
        status.mended(),
        decision.code()
    )
}

fn single_decoders(out: &mut Vec<String>) -> Outcome {
    show!(out, "sizes", PARAMS.payload_bits(), PARAMS.outer_strength(), PARAMS.rate());
    show!(out, "limits", Params::DEFAULT_OUTER_STRENGTH, Params::MAX_OUTER_STRENGTH);
    let format = Format::new(Precision::I8, CODE).with_word_lengths(5, 6, 6);
    show!(out, "scale", format.check_scale().is_ok(), format.with_fitted_scale(CODE).scale());
    show!(out, "names", Backend::Dsp.name(), &Update::STATE[..9]);
    let llrs = noisy(&encode_frame(&PARAMS, &data())?, 2.4)?;
    let settings = LEAN.with_soft_output(true).with_full_trace(true);
    let mut counts = vec![0i8; llrs.len()];
    Format::new(Precision::I8, CODE).quantise(&llrs, &mut counts)?;
    for arithmetic in [Arithmetic::Fixed(Precision::I8), Arithmetic::Model(Precision::I8)] {
        let mut decoder = AnyDecoder::owned(&PARAMS, &settings, arithmetic)?;
        decoder.reconfigure(&PARAMS, &settings)?;
        decoder.set_code(CODE)?;
        let (mut steps, mut decided) = (Vec::new(), Vec::new());
        let mut trace = |update: &Update| {
            let mut totals = vec![0; PARAMS.code_bits()];
            let has_totals = update.read(Quantity::Totals(0), &mut totals).is_ok();
            let state: Vec<i32> = update.state().take(9).collect();
            steps.push((update.node() == Node::Decision, has_totals, digest(&totals), state));
        };
        for (llrs, counts) in llrs.chunks(1600).zip(counts.chunks(1600)) {
            let input = if decoder.format().is_some() { Llrs::I8(counts) } else { Llrs::F32(llrs) };
            let mut next = decoder.step_traced(Some(input), &mut trace)?.map(facts);
            while let Some(facts_of_one) = next {
                decided.push(facts_of_one);
                next = decoder.poll_traced(&mut trace)?.map(facts);
            }
        }
        while let Some(decision) = decoder.finish()? {
            decided.push(facts(decision));
        }
        show!(out, "lean", decided.len(), digest(&decided), digest(&steps), decoder.tail_matches());
        show!(out, "erasure", decoder.push_erasure()?.is_some(), decoder.poll()?.is_some());
        decoder.reset();
    }
    let mut plain = Decoder::<i8, _>::owned(&PARAMS, &LEAN)?;
    let mut float = ReferenceDecoder::float(&PARAMS, &LEAN)?;
    show!(out, "poll", plain.poll()?.is_some(), float.poll()?.is_some());
    show!(out, "llrs", Llrs::I16(&[1, 2]).len(), Llrs::F32(&[]).is_empty());
    Ok(())
}

fn summed_up(summary: Summary) -> String {
    let Summary { llrs, nans, bytes, damaged, sub_blocks, unsettled, mended, end, head, .. } =
        summary;
    let records = summary
        .records
        .map(|Records { good, ended, surplus, excess, .. }| (good, ended, surplus, excess));
    let verdicts =
        (summary.is_intact(), summary.is_cut(), summary.first_unsettled, summary.wrong_tails);
    format!(
        "{:?} {records:?} {verdicts:?}",
        (llrs, nans, bytes, damaged, sub_blocks, unsettled, mended, end, head)
    )
}

fn told(event: Event) -> String {
    match event {
        Event::Bytes(bytes) => digest(&bytes).to_string(),
        Event::Damaged { bytes, cause, .. } => format!("{bytes:?} {cause:?}"),
        Event::SubBlock(decision) => facts(decision),
        Event::Mended { first, count, .. } => format!("mended {first} {count}"),
        Event::OneWay => "one way".into(),
        Event::FrameEnd(end) => format!("{end:?}"),
        _ => String::new(),
    }
}

fn streams(out: &mut Vec<String>) -> Outcome {
    show!(out, "room", SIZES.iter().zip(ROOM).all(|(&needed, room)| needed <= room));
    show!(out, "streams", StreamConfig::DEFAULT_LENGTH, Records::MAGIC, Records::VERSION);
    let mut sent = Vec::new();
    let mut encoder = StreamEncoder::new(&STREAM, vec![0; ROOM[0]])?;
    encoder.set_code(CODE)?;
    encoder.push(&data(), &mut |bits| sent.extend_from_slice(bits))?;
    encoder.finish(&mut |bits| sent.extend_from_slice(bits))?;
    let mut llrs = noisy(&sent, 3.0)?;
    llrs[4 * 1600..5 * 1600].fill(0.0);
    for config in [STREAM, STREAM.with_reach(12), STREAM.with_reach(2).with_records(false)] {
        let mut events = Vec::new();
        let mut decoder = StreamDecoder::new(&config, vec![0; ROOM[1]])?;
        decoder.push(Llrs::F32(&llrs), &mut |event| events.push(told(event)))?;
        decoder.end_frame(&mut |event| events.push(told(event)))?;
        let summary = decoder.finish(&mut |event| events.push(told(event)))?;
        show!(out, "stream", digest(&sent), digest(&events), summed_up(summary));
    }
    let config = STREAM.with_arithmetic(Arithmetic::Fixed(Precision::I16)).with_reach(12);
    let source: &mut dyn LlrSource = &mut Llrs::F32(&llrs);
    let summary = decode_stream(&config, 2, source, &mut |_| ControlFlow::Continue(()))?;
    show!(out, "threads", summary.map(summed_up));
    let signal = Signal::measure(&llrs[..6400], 0.5).ok_or("no signal")?;
    show!(
        out,
        "signal",
        format!("{:.2} {:.2}", signal.ebn0_db(), signal.needed_db()),
        signal.is_good()
    );
    show!(out, "offset", find_offset(&PARAMS, &llrs, &[], false)?);
    Ok(())
}

fn links(out: &mut Vec<String>) -> Outcome {
    for &modulation in &Modulation::ALL[..5] {
        let config = LINK.with_modulation(modulation);
        let mut labels = Vec::new();
        let mut sender = Sender::owned(&config)?;
        sender.push(&data(), &mut |more| labels.extend_from_slice(more))?;
        sender.finish(&mut |more| labels.extend_from_slice(more))?;
        let mut samples: Vec<_> = labels.iter().map(|&label| modulation.point(label)).collect();
        let given = ReceiverConfig::new().with_backend(Backend::Auto).with_one_way(false);
        let is_found = LinkConfig::of_signal(&samples, &given) == Some(Ok(config));
        let limit =
            format!("{:.2} {:.4}", modulated_limit_db(modulation, 0.5)?, config.efficiency()?);
        show!(
            out,
            modulation.name(),
            modulation.bits(),
            digest(&labels),
            config.symbols(2000)?,
            is_found,
            limit
        );
        Channel::new(7.0, 0.5, 3)?.with_modulation(modulation).add_noise(&mut samples);
        let (mut journal, mut kinds, mut decided) = (Journal::default(), Vec::new(), Vec::new());
        let mut take = |event: LinkEvent| {
            let entries = journal.note(&event).into_iter().filter(|entry| entry.kind != "level");
            kinds.extend(
                entries.map(|Entry { kind, text, json, .. }| {
                    format!("{kind} {text} {}", json["event"])
                }),
            );
            match event {
                LinkEvent::Stream(event) => decided.push(told(event)),
                LinkEvent::Ended(summary) => decided.push(summed_up(summary)),
                _ => {}
            }
        };
        let mut receiver = link::Receiver::new(&given, vec![0; ROOM[3]])?;
        receiver.push_f32(&samples, &mut take)?;
        receiver.finish(&mut take)?;
        let counts: Vec<_> =
            samples.iter().map(|pair| pair.map(|part| (999.0 * part) as i16)).collect();
        receiver.push_i16(&counts, &mut take)?;
        receiver.finish(&mut take)?;
        show!(out, "heard", kinds, digest(&decided), journal.transmissions(), journal.written());
    }
    let fitted = LinkConfig::new(Params::outer(CODE)).fitted_to(1000);
    show!(
        out,
        "fitted",
        fitted.params().blocks(),
        fitted.length(),
        fitted.spread(),
        fitted.modulation()
    );
    show!(
        out,
        "link limits",
        LinkConfig::MAX_LENGTH,
        LinkConfig::MAX_SPREAD,
        LinkConfig::SIGNAL_START
    );
    show!(out, "refusal", Refusal::Version(9).to_string(), ReceiverConfig::OWNED_BYTES);
    Ok(())
}

fn readers(out: &mut Vec<String>) -> Outcome {
    let mut bytes = LlrFormat::Npy.header(3)?;
    LlrFormat::of(Path::new("x.npy")).write([1.5, -2.0, 3.0].into_iter(), &mut bytes);
    let mut llrs = LlrReader::new(reader(bytes), LlrFormat::F32, true, 8)?;
    let mut values = Vec::new();
    llrs.read(9, &mut values)?;
    show!(
        out,
        "llrs",
        values,
        llrs.format,
        llrs.appearance,
        llrs.element(),
        llrs.header_lines(),
        llrs.cut
    );
    let sample: SampleType = "ci16_be".parse()?;
    show!(out, "raw", CaptureReader::raw(reader([0, 1, 255, 254]), sample).read()?);
    let format = CaptureFormat::of(Path::new("x.cu8"));
    show!(out, "offset", CaptureReader::new(reader([0, 255]), format)?.read()?);
    let metadata = r#"{"global": {"core:datatype": "ci16_be"}}"#;
    let sigmf = Sigmf::read(reader(metadata), Path::new("x.sigmf-meta"))?;
    show!(out, "sigmf", sigmf.dataset, sigmf.header_bytes, sigmf.sample == sample);
    let mut text = Vec::new();
    Word::WIDEST.write(0xABC, &mut text);
    let mut hex = HexReader::new(reader(text))?;
    show!(out, "hex", hex.word(Word::WIDEST)?, hex.is_spent()?);
    show!(out, "table", read_interleavers(reader("2 0 1\n"), 1, 3)?);
    Ok(())
}

fn stored(out: &mut Vec<String>) -> Outcome {
    let mut choices = LinkChoices::default();
    (choices.outer, choices.blocks, choices.memory, choices.length) =
        (true, Some(200), Some(3), Some(9));
    let link: Link = choices.resolve(CODE)?;
    show!(
        out,
        "link",
        link.to_string(),
        link.payload_bits(),
        link.code_bits(),
        link.frame_sub_blocks()
    );
    show!(out, "defaults", Link::new(CODE).to_string(), Link::with_outer(CODE, 2).to_string());
    show!(out, "radio", link.over_radio().length(), link.for_receiver() == ReceiverConfig::new());
    let mut choices = DecoderChoices::default();
    (choices.total_bits, choices.siso, choices.backend) = (Some(7), Some(SisoName::Map), Scalar);
    let receiver: Receiver = choices.resolve(&link)?;
    show!(out, "receiver", receiver.to_string(), Receiver::new(&link).in_float().to_string());
    show!(out, "as json", serde_json::to_string(&link)?, serde_json::to_string(&receiver)?);
    show!(
        out,
        "decoder",
        receiver.on(Model).arithmetic(),
        receiver.latency(&link),
        receiver.default_reach(&link)
    );
    choices.delay = Some(999);
    show!(out, "fault", matches!(choices.resolve(&link), Err(Fault::Codec(_))));
    let design = Design::new(&link, Some(1e-9), None)?.into_json();
    show!(out, "design", design["memory"].as_u64(), design["outer"]["payload_bits"].as_u64());
    show!(out, "predicted", format!("{:.2}", OuterPrediction::new(&PARAMS)?.required_db(1e-9)));

    let config = Receiver::new(&link).config(&link)?;
    let simulation =
        Simulation::new(&config, 7).with_modulation(Modulation::Qpsk).with_cancel(&|| false);
    let mut record = Record::new(&link, &Receiver::new(&link), 1.0, 7)?;
    record.counts = simulation.measure(1.0, Counts::default(), StopRule::new(50_000))?;
    let Counts { bits, bit_errors, frames, stalls, updates, wrong_symbols, .. } = record.counts;
    show!(out, "counts", bits, bit_errors, frames, stalls, updates, wrong_symbols);
    let folder = tempfile::tempdir()?;
    let results = ResultsFile::open(&folder.path().join("results"))?;
    results.save(&record)?;
    show!(
        out,
        "saved",
        results.find(&record)?.map(|found| found.counts.bits),
        record.to_json()?["version"].as_u64()
    );
    let speed = Speed::measure(&link, &Receiver::new(&link), 5.0, 1, 0.001)?;
    let speeds = Speed::read_all(reader(serde_json::to_string(&speed)?), "speed")?;
    show!(
        out,
        "speed",
        speeds.len(),
        speed.bit_errors,
        speed.latency_bits,
        speed.receiver.schedule
    );

    let mut recipe = Recipe::new(link.clone(), Receiver::new(&link), Source::Simulated(2.0));
    (recipe.seed, recipe.extras, recipe.units) = (3, true, 4);
    let set = folder.path().join("set");
    show!(
        out,
        "files",
        recipe.write(&set, &|_| Ok(()))?,
        digest(&std::fs::read(set.join("manifest.json"))?)
    );
    show!(
        out,
        "replayed",
        GoldenSet::open(&set)?.replay(Model)?,
        GoldenSet::open(&set)?.compare_dump(&set)?.0
    );
    Ok(())
}

pub fn transcript() -> Outcome<String> {
    traits();
    let mut out = Vec::new();
    for part in [single_decoders, streams, links, readers, stored] {
        part(&mut out)?;
    }
    Ok(out.join("\n") + "\n")
}
