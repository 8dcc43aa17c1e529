//! Decides whether a stream decoded and, if not, says what is damaged and the likely cause.

use super::source::Survey;
use crate::damage::Damage;
use crate::failure::{Failure, Outcome, remark};
use bmst::analysis::Signal;
use bmst::config::CodeSpec;
use bmst::stream::{Cause, End, Records, Summary};

const SLIP: &str = "a slip, where samples were dropped or inserted. That loses every later frame, and `bmst send` and `bmst receive` are the cure";

/// The failure of a stream that lies `offset` values from where `skipped` values put it.
pub fn misaligned(offset: i64, skipped: u64) -> Failure {
    let cure = match skipped.checked_add_signed(offset) {
        Some(skip) => format!("try --skip {skip}"),
        None => format!("put {} zeros before it", offset.unsigned_abs() - skipped),
    };
    Failure::Data(format!(
        "all bytes are damaged: the stream is read at an offset of {offset} LLRs, as the mismatch at its rows' ends shows\n\
         {cure}. `bmst send` and `bmst receive` find the start by themselves"
    ))
}

pub fn conclude(
    link: &CodeSpec,
    inverted: bool,
    input: Survey,
    output: &Summary,
    damage: &Damage,
) -> Outcome {
    if let Some(version) = output.records.and_then(|records| records.newer_version) {
        refuse!(
            "the stream has version {version}, and this bmst reads up to {}: use a newer bmst",
            Records::VERSION
        );
    }
    let mut faults = faults(output, damage);
    // Records also show a cut that falls between two frames.
    let lacks_end = output.records.is_some_and(|records| !records.ended) && !output.ends_unsettled;
    let excess = output.records.and_then(|records| records.excess);
    let is_cut = input.cut.is_some() && excess.is_none() || lacks_end || output.is_cut();
    if is_cut && input.failure.is_none() {
        faults.push(place_of_cut(link, &input, output));
    }
    if faults.is_empty() && excess.is_some_and(|excess| ends_in_signal(link, &input, excess)) {
        return Err(input.failure.unwrap_or(Failure::Data(
            "a signal follows the payload's end, and was not decoded\n\
             likely cause: two streams are joined, and the first lacks its last LLRs or the second its first".into(),
        )));
    }
    let cause = cause(link, inverted, &input, output, damage);
    let message = match cause.filter(|_| !faults.is_empty()) {
        Some(cause) => format!("{}\nlikely cause: {cause}", faults.join("; ")),
        None => faults.join("; "),
    };
    match input.failure {
        Some(failure) => {
            remark("note", format_args!("the first {} LLRs were decoded. {message}", output.llrs));
            Err(failure)
        }
        None if faults.is_empty() => {
            // Up to 7 fill the last byte.
            if let Some(count) = excess.filter(|&count| count > 7) {
                remark(
                    "note",
                    format_args!("{count} LLRs follow the stream's end, and were ignored"),
                );
            }
            Ok(())
        }
        None => Err(Failure::Data(message)),
    }
}

/// Whether the last `count` LLRs are as clear a signal as the first were, and so are no junk.
fn ends_in_signal(link: &CodeSpec, input: &Survey, count: u64) -> bool {
    const FEWEST: u64 = 2048;
    const ALIKE_DB: f64 = 1.2;
    let end = &input.end[(input.end.len() as u64).saturating_sub(count) as usize..];
    let both = Signal::measure(end, link.rate()).zip(input.signal).filter(|_| count >= FEWEST);
    both.is_some_and(|(end, start)| {
        end.is_good() && !end.is_hard() && (end.ebn0_db() - start.ebn0_db()).abs() < ALIKE_DB
    })
}

fn faults(output: &Summary, damage: &Damage) -> Vec<String> {
    let Summary { bytes, unsettled, sub_blocks, .. } = output;
    let ranges = [
        (Cause::Checksum, format!("of the {bytes} written are damaged")),
        (
            Cause::Unsettled,
            format!("may be damaged: {unsettled} of {sub_blocks} sub-blocks did not settle"),
        ),
        (
            Cause::Unverified,
            format!(
                "of the {bytes} written are damaged: sub-blocks {} failed the outer code",
                damage.unverified
            ),
        ),
        (
            Cause::Unconfirmed,
            "may be damaged: they were mended, and only records or --outer could confirm them"
                .into(),
        ),
        (Cause::WrongTail, "may be damaged: their frame's tail is wrong or missing".into()),
    ];
    let listed =
        |(cause, verdict): (Cause, String)| Some(format!("bytes {} {verdict}", damage.of(cause)?));
    let mut faults: Vec<String> = ranges.into_iter().filter_map(listed).collect();
    if output.records.is_some_and(|records| !records.ended) {
        faults.push("the payload's end was not found".into());
    }
    if output.records.is_some_and(|records| records.surplus) {
        faults.push("more data follows the payload's end, and was not written".into());
    }
    faults
}

fn place_of_cut(link: &CodeSpec, input: &Survey, output: &Summary) -> String {
    let whole = output.llrs / link.code_bits() as u64;
    let rest = output.llrs % link.code_bits() as u64;
    let frame = whole / link.frame_sub_blocks();
    let sub_block = whole % link.frame_sub_blocks();
    let verdict = if output.end == End::NoTail { "has no tail, as if cut" } else { "is cut" };
    let detail = input.cut.as_ref().map_or(String::new(), |detail| format!(" ({detail})"));
    format!(
        "the stream {verdict} after {} LLRs: {rest} into sub-block {sub_block} of frame {frame}{detail}",
        output.llrs
    )
}

/// What the opposite sign makes of the magic number: it flips the all-ones row of each
/// component, in every sub-block whose number is a multiple of `m + 1`.
fn inverted_magic(link: &CodeSpec) -> [u8; 4] {
    let all_ones_rows: Vec<bool> =
        link.code.components().flat_map(|(_, k)| (0..k).map(|bit| bit == 0)).collect();
    let row_bits = link.payload_bits() / link.code.info_rows();
    let flips = (0..32).filter(|bit| {
        let sub_block = bit / link.payload_bits();
        let row = bit % link.payload_bits() / row_bits;
        (sub_block as u64 % link.length).is_multiple_of(link.memory as u64 + 1)
            && all_ones_rows[row]
    });
    flips
        .fold(u32::from_be_bytes(Records::MAGIC), |magic, bit| magic ^ 1 << (31 - bit))
        .to_be_bytes()
}

/// The message of the first sign that shows. A plain cut needs none.
fn cause(
    link: &CodeSpec,
    inverted: bool,
    input: &Survey,
    output: &Summary,
    damage: &Damage,
) -> Option<String> {
    const LENGTH: &str = "--length differs from the encoder's";
    const NO_HEADER: &str = "the stream decodes but has no header: its start is missing, --code differs, or it was encoded with --raw";
    const GAP: &str = "a gap, a fade, a burst or too much noise";
    const LOST: &str = "the decoder lost its way in a fade, a burst or too much noise";
    const FLOOR: &str = "the code's error floor, which a larger --memory or Eb/N0 lowers";
    let without = if inverted { "without " } else { "" };
    let sign = format!("the LLRs have the opposite sign convention: try {without}--invert");
    let step = input.level_step.map(|(sample, factor)| format!(
        "a gain step or a fade: by sample {sample} the level is {factor:.2} times the first, and decode measures it once. `bmst send` and `bmst receive` follow it"
    ));
    let misread_or = |other: String| input.misreadings.first().cloned().or(Some(other));

    let is_raw = output.records.is_none();
    let has_no_good_record = output.records.is_none_or(|records| records.good == 0);
    let has_failures = output.unsettled > 0;
    let fails_at_once = output.first_unsettled.is_some_and(|first| first <= link.memory as u64);
    // A wrong tail spoils what the window holds when it comes, and nothing before.
    let only_near_end = output.first_unsettled.is_none_or(|first| {
        let frame_end = ((first / link.length + 1) * link.length).min(output.sub_blocks);
        first + 3 * link.memory as u64 + 3 >= frame_end
    });
    let is_cut = output.is_cut() && output.wrong_tails == 0 && (!is_raw || output.end == End::Cut);
    let bad_crcs_end = damage.of(Cause::Checksum).map(|ranges| ranges.end);
    let second_stream = output.records.filter(|records| records.surplus).map(|records| {
        let skip = records.excess.map_or("N".into(), |excess| (output.llrs - excess).to_string());
        format!("two streams are joined. The second decodes with {skip} more values of --skip")
    });
    #[rustfmt::skip]
    let signs = [
        (output.llrs == 0, Some("the input is empty".into())),
        (second_stream.is_some() && !output.damaged, second_stream),
        (output.head == inverted_magic(link), Some(sign.clone())),
        (has_failures && step.is_some(), step),
        (fails_at_once && has_no_good_record, Some(failure_from_the_start(link, input, output))),
        (!is_raw && has_no_good_record && output.head != Records::MAGIC, misread_or(NO_HEADER.into())),
        (only_near_end && is_cut, None),
        (has_failures && link.outer.is_some(), Some(format!("{GAP}. Else {SLIP}. Else {LENGTH}"))),
        (only_near_end && is_raw, Some(format!("{sign}. Else the stream is cut, its end faded, or {LENGTH}"))),
        (only_near_end && output.wrong_tails > 0, Some(format!("{LENGTH}, or a frame's end faded"))),
        (has_failures, misread_or(format!("{LOST}. Else {SLIP}. Else {LENGTH}"))),
        (bad_crcs_end == Some(output.bytes), Some(format!("frames are missing, or --code or {LENGTH}"))),
        (bad_crcs_end.is_some(), Some(FLOOR.into())),
    ];
    signs.into_iter().find(|(shows, _)| *shows)?.1
}

fn failure_from_the_start(link: &CodeSpec, input: &Survey, output: &Summary) -> String {
    let options = format!(
        "--code, --outer, --blocks, --memory or the interleavers differ from the encoder's (here: {link})"
    );
    let mismatch =
        (u32::from_be_bytes(output.head) ^ u32::from_be_bytes(Records::MAGIC)).count_ones();
    let cause = match (input.misreadings.first(), input.signal) {
        (Some(misreading), _) => format!("{misreading}. Else {options}"),
        _ if output.end == End::Cut && output.sub_blocks <= link.memory as u64 + 1 => {
            format!("too little of the stream is there, or {options}")
        }
        (_, Some(signal)) if signal.is_good() && mismatch <= 2 => {
            format!("the signal looks good, and its header decodes, so {SLIP}. Else {options}")
        }
        (_, Some(signal)) if signal.is_good() => {
            format!(
                "the signal looks good, at about {:.1} dB, so {options}. Else the stream's start is missing, or it has a lead-in for --skip. Else {SLIP}",
                signal.ebn0_db()
            )
        }
        (_, Some(signal)) => format!(
            "too much noise. Eb/N0 looks like {:.1} dB, and this rate needs about {:.1}. Else {options}",
            signal.ebn0_db().max(-20.0),
            signal.needed_db()
        ),
        _ => "the first LLRs are all zero or not numbers".into(),
    };
    input.suspicion.as_ref().map_or(cause.clone(), |suspicion| format!("{suspicion}. Else {cause}"))
}
