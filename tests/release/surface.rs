//! A program written against release 0.1.0, which uses all of its public items. Never edit it to
//! suit a change: `fixtures/release/rust.txt` is what it printed there.

use bmst::analysis::{Spectrum, Term, code_for_rate, default_memory, shannon_limit_db};
use bmst::{
    Backend, Channel, Code, Decided, DecodedFrame, Decoder, Encoder, Error, Format, Interleaver,
    Llr, Node, Params, Precision, Probe, Quantity, ReferenceDecoder, Result, Schedule, Settings,
    Siso, Status, Tuning, Update, Workspace, decode_frame, encode_frame,
};
use std::fmt::Debug;

/// FNV-1a of the debug text of plain numbers.
fn digest(values: &impl Debug) -> u64 {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{values:?}").bytes().fold(0xCBF2_9CE4_8422_2325, mix)
}

macro_rules! show {
    ($out:ident, $name:expr, $values:expr) => {
        $out.push(format!("{}: {:?}", $name, $values))
    };
}

const fn is_plain_data<T: Copy + Debug + PartialEq + Eq + Send + Sync>() {}
const fn is_shareable<T: Clone + Send + Sync>() {}
const fn is_error<T: core::error::Error>() {}

const CODE: Code = match Code::new(8, 4) {
    Ok(code) => code,
    Err(_) => panic!(),
};
const PARAMS: Params = Params::new(CODE, 3).with_blocks(72);
const SETTINGS: Settings = Settings::new().with_soft_output(true);
const LENGTH: usize = 30;

fn traits() {
    is_plain_data::<(Code, Params, Interleaver, Settings, Format, Tuning, Status, Term)>();
    is_plain_data::<(Backend, Precision, Schedule, Siso, Node, Quantity, Error)>();
    is_shareable::<(Decoder<i8, Vec<u8>>, ReferenceDecoder, Channel, Spectrum, Probe)>();
    is_shareable::<(Decided<i16>, DecodedFrame)>();
    is_error::<Error>();
    assert_eq!(Settings::default(), Settings::new());
    assert_eq!(
        (Siso::default(), Schedule::default(), Backend::default()),
        (Siso::Auto, Schedule::Wave, Backend::Auto)
    );
    assert!(std::collections::HashSet::from([CODE]).contains(&CODE));
}

fn parameters(out: &mut Vec<String>) -> Result<()> {
    let product = Code::new(4, 1)?.times(8, 7)?;
    assert_eq!(product, "4,1+8,7".parse()?);
    show!(out, product, (product.rows(), product.info_rows(), product.rate()));
    show!(out, "components", product.components().collect::<Vec<_>>());
    show!(out, "limits", (Params::MAX_BLOCKS, Params::MAX_MEMORY, Settings::MAX_DELAY));
    for code in [8, 16].into_iter().flat_map(|n| (1..n).map(move |k| Code::new(n, k))) {
        let code = code?;
        let params = Params::new(code, default_memory(code));
        let sizes = (params.blocks(), params.memory(), params.info_bits(), params.code_bits());
        let tuning: Vec<_> = Tuning::new(params.code(), params.memory()).entries().collect();
        let scale = Format::new(Precision::I8, code).scale();
        show!(out, code, (sizes, code.paper_memory(), scale, Siso::Auto.for_code(code), tuning));
    }
    let tables = PARAMS.with_interleaver(Interleaver::Random(5)).permutations()?;
    let tabled = PARAMS.with_interleaver(Interleaver::Table(&tables));
    tabled.validate()?;
    show!(out, "tables", (digest(&tables), digest(&PARAMS.permutations()?), PARAMS.interleaver()));
    // Memory that was enough for the release must stay enough.
    assert!(PARAMS.encoder_bytes() <= 1791);
    assert!(PARAMS.decoder_bytes(Precision::I8, &SETTINGS) <= 55935);

    SETTINGS.validate(3)?;
    show!(out, "settings", (SETTINGS.delay(3), SETTINGS.latency(3), SETTINGS.iterations()));
    assert_eq!(SETTINGS.tuning(CODE, 3), Tuning::new(CODE, 3));
    let format = SETTINGS.format(Precision::I16, CODE).with_word_lengths(5, 6, 7);
    let format = format.with_scale_quarters(9);
    format.validate()?;
    let words = (format.channel_bits(), format.message_bits(), format.total_bits());
    show!(out, "format", (format.precision().bits(), words, format.scale_quarters()));
    show!(out, "corrections", format.corrections()?);
    let names = [Backend::Auto, Backend::Scalar, Backend::Wide, Backend::Avx2, Backend::Avx512];
    show!(out, "back ends", names.map(Backend::name));
    Backend::available().try_for_each(Backend::self_test)
}

fn analysis(out: &mut Vec<String>) -> Result<()> {
    let spectrum = Spectrum::new(code_for_rate(4, 5)?);
    let terms = spectrum.components().flatten();
    let terms: Vec<_> =
        terms.map(|term| (term.input_weight, term.output_weight, term.count)).collect();
    let figures = [
        spectrum.union_bound(5.0),
        spectrum.genie_bound(3, 2.0),
        spectrum.required_db(3, 1e-6)?,
        shannon_limit_db(0.8)?,
        Channel::new(1.0, 0.5, 1)?.sigma(),
    ];
    let figures = figures.map(|figure| format!("{figure:.5e}"));
    show!(out, "analysis", (digest(&terms), figures, spectrum.memory_for(1e-7)?));
    Ok(())
}

fn errors(out: &mut Vec<String>) -> Result<()> {
    let short = Format::new(Precision::I8, CODE).with_word_lengths(4, 4, 3);
    let repeated = Params::new(Code::new(2, 1)?, 1).with_blocks(1);
    let mut decoder = Decoder::<i8, _>::owned(&PARAMS, &SETTINGS)?;
    decoder.push_erasure()?;
    for error in [
        short.validate().err(),
        SETTINGS.with_max_updates(1).validate(3).err(),
        Spectrum::new(CODE).memory_for(0.5).err(),
        decoder.push(&[0; 3]).err(),
        Encoder::new(&PARAMS, &mut [0; 9][..]).err(),
        repeated.with_interleaver(Interleaver::Table(&[1, 1])).validate().err(),
        decoder.finish().err(),
        decoder.reconfigure(&PARAMS, &SETTINGS).err(),
    ] {
        out.push(match error {
            Some(Error::OutOfRange { name, value, min, .. }) => format!("{name} {value} {min}"),
            Some(Error::Invalid { name, rule, .. }) => format!("{name} {rule}"),
            Some(Error::Length { name, actual, expected, .. }) => {
                format!("{name} {actual} {expected}")
            }
            Some(Error::Workspace { actual, needed, .. }) => format!("{}", actual < needed),
            Some(Error::NotPermutation { interleaver, index, repeated, .. }) => {
                format!("{interleaver} {index} {repeated}")
            }
            Some(Error::FrameTooShort { pushed, needed, .. }) => format!("{pushed} {needed}"),
            Some(Error::BackendUnavailable { name, .. }) => name.into(),
            Some(Error::LaneFault { operation, operands, .. }) => {
                format!("{operation} {operands:?}")
            }
            Some(Error::Finishing | Error::InsideFrame) => "out of turn".into(),
            _ => "none".into(),
        });
    }
    Ok(())
}

fn decision<T: Debug>(decided: Decided<T>) -> u64 {
    let status = decided.status();
    let work = (status.iterations(), status.updates(), status.errors_per_billion());
    let verdict = (status.index(), status.settled(), status.estimated_error_rate());
    digest(&(decided.bits(), decided.soft(), decided.code().to_string(), work, verdict))
}

fn update(update: &Update) -> u64 {
    let mut values = vec![0; PARAMS.code_bits()];
    let mut read = |quantity| (update.read(quantity, &mut values).is_ok(), digest(&values));
    let edge = update.edges().start;
    let values =
        [Quantity::Totals(edge), Quantity::Messages(edge), Quantity::Channel].map(&mut read);
    let place = (update.sub_block(), update.number(), update.layer(), update.edges());
    digest(&(place, update.node() == Node::Check, update.node() == Node::Code, values))
}

/// A frame that changes rate half way.
fn send<W: Workspace>(encoder: &mut Encoder<W>, ebn0_db: f64) -> Result<Vec<(Code, Vec<f32>)>> {
    let mut channel = Channel::new(ebn0_db, CODE.rate(), 7)?;
    let mut frame = Vec::new();
    for index in 0..LENGTH + PARAMS.memory() {
        let code = if index < LENGTH / 2 { CODE } else { Code::new(8, 3)? };
        let info: Vec<u8> =
            (0..9 * code.info_rows()).map(|at| digest(&(index, at)) as u8).collect();
        encoder.set_code(code)?;
        let bits = if index < LENGTH { encoder.push(&info)? } else { encoder.finish().unwrap() };
        let mut llrs = vec![0.0; PARAMS.code_bits()];
        channel.transmit(bits, &mut llrs)?;
        frame.push((code, llrs));
    }
    assert!(encoder.finish().is_none());
    Ok(frame)
}

fn receive<T: Llr + Debug, W: Workspace>(
    decoder: &mut Decoder<T, W>,
    frame: &[(Code, Vec<f32>)],
) -> Result<(u64, u64, bool)> {
    assert!(decoder.format().precision() == T::PRECISION && decoder.backend() != Backend::Auto);
    let mut decisions = Vec::new();
    let mut updates = Vec::new();
    let mut counts = vec![T::zeroed(); PARAMS.code_bits()];
    for (index, (code, llrs)) in frame.iter().enumerate() {
        decoder.set_code(*code)?;
        decoder.format().quantise(llrs, &mut counts)?;
        let decided = match index {
            25 => decoder.push_erasure()?,
            9 => decoder.push_traced(&counts, &mut |each| updates.push(update(each)))?,
            _ => decoder.push(&counts)?,
        };
        decisions.extend(decided.map(decision));
    }
    decisions.extend(decoder.finish_traced(&mut |each| updates.push(update(each)))?.map(decision));
    while let Some(decided) = decoder.finish()? {
        decisions.push(decision(decided));
    }
    Ok((digest(&decisions), digest(&updates), decoder.tail_matches()))
}

fn refer(mut decoder: ReferenceDecoder, frame: &[(Code, Vec<f32>)]) -> Result<(u64, usize, bool)> {
    let mut decisions = Vec::new();
    let mut updates = 0;
    let mut keep = |decided: Decided<f64>| decisions.push(decided.bits().to_vec());
    decoder.push(&frame[0].1)?;
    decoder.reset();
    for (code, llrs) in frame {
        decoder.set_code(*code)?;
        decoder.push_traced(llrs, &mut |_| updates += 1)?.map(&mut keep);
    }
    decoder.finish_traced(&mut |_| updates += 1)?.map(&mut keep);
    while decoder.finish()?.map(&mut keep).is_some() {}
    Ok((digest(&decisions), updates, decoder.tail_matches()))
}

fn codecs(out: &mut Vec<String>) -> Result<()> {
    let mut memory = [0; PARAMS.encoder_bytes()];
    let mut encoder = Encoder::new(&PARAMS, &mut memory[..])?;
    encoder.push(&[1; 36])?;
    encoder.reset();
    encoder.reconfigure(&PARAMS)?;
    let short = Format::new(Precision::I8, CODE).with_word_lengths(5, 6, 7).with_scale_quarters(8);
    let cases = [
        SETTINGS,
        SETTINGS.with_siso(Siso::Map).with_backend(Backend::Scalar),
        SETTINGS.with_siso(Siso::Butterfly).with_sweeps(2).with_delay(4),
        SETTINGS.with_siso(Siso::MaxLog).with_max_updates(17).with_format(short),
        SETTINGS.with_schedule(Schedule::Sweep),
        SETTINGS.with_schedule(Schedule::FixedSweep).with_iterations(2),
        SETTINGS.with_tuning(Tuning::new(CODE, 3).with("patience", 3)?),
    ];
    let mut memory = vec![0; PARAMS.decoder_bytes(Precision::I8, &SETTINGS)];
    let mut decoder = Decoder::<i8, _>::new(&PARAMS, &SETTINGS, &mut memory[..])?;
    for ebn0_db in [0.5, 1.5, 4.0] {
        let frame = send(&mut encoder, ebn0_db)?;
        for settings in cases {
            decoder.reset();
            decoder.reconfigure(&PARAMS, &settings)?;
            show!(out, "i8", receive(&mut decoder, &frame)?);
        }
        show!(
            out,
            "i16",
            receive(&mut Decoder::<i16, _>::owned(&PARAMS, &SETTINGS)?.clone(), &frame)?
        );
        show!(
            out,
            "model",
            refer(ReferenceDecoder::model(&PARAMS, &SETTINGS, Precision::I8)?, &frame)?
        );
    }
    let frame = send(&mut Encoder::owned(&PARAMS)?, 4.0)?;
    show!(out, "float", refer(ReferenceDecoder::float(&PARAMS, &SETTINGS)?, &frame)?);
    show!(out, "paper", refer(ReferenceDecoder::paper(&PARAMS, &Settings::paper())?, &frame)?);
    Ok(())
}

fn whole_frames(out: &mut Vec<String>) -> Result<()> {
    let params = PARAMS.with_blocks(33);
    for (bytes, ebn0_db) in [(0, 5.0), (1, 5.0), (700, 5.0), (700, 0.5)] {
        let data: Vec<u8> = (0..bytes).map(|at| digest(&at) as u8).collect();
        let sent = encode_frame(&params, &data)?;
        let mut llrs = vec![0.0; 8 * sent.len()];
        Channel::new(ebn0_db, 0.5, 3)?.transmit(&sent, &mut llrs)?;
        let DecodedFrame { data, statuses, clean, .. } =
            decode_frame::<i8>(&params, &SETTINGS, &llrs)?;
        let work: Vec<_> =
            statuses.iter().map(|status| (status.settled(), status.updates())).collect();
        show!(out, "frame", (digest(&sent), digest(&data), digest(&work), clean));
    }
    Ok(())
}

fn nodes(out: &mut Vec<String>) -> Result<()> {
    let check = Probe::check(&PARAMS, &SETTINGS, Precision::I8, 4)?;
    for probe in [check, Probe::siso(&PARAMS, &SETTINGS, Precision::I16, 0)?] {
        let ranges = probe.ranges();
        let stimulus: Vec<i16> =
            (0..50 * ranges.len()).map(|at| digest(&at) as i16 % 100).collect();
        assert_eq!(probe.run(Backend::Auto, &stimulus)?, probe.model(&stimulus)?);
        show!(out, "node", (digest(&ranges), digest(&probe.model(&stimulus)?)));
    }
    Ok(())
}

pub fn transcript() -> Result<String> {
    traits();
    let mut out = Vec::new();
    for part in [parameters, analysis, errors, codecs, whole_frames, nodes] {
        part(&mut out)?;
    }
    Ok(out.join("\n") + "\n")
}
