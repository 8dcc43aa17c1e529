//! Decides whether a stream decoded and, if not, says what is damaged and the likely cause.

use super::frame::End;
use super::signal::needed_db;
use super::sink::Tally;
use super::source::Summary;
use crate::failure::{Failure, Outcome, remark};
use crate::files::container::{Damage, Findings, MAGIC, VERSION};
use crate::options::link::Link;

pub fn conclude(link: &Link, inverted: bool, input: Summary, output: Tally) -> Outcome {
    if let Some(version) = output.records.as_ref().and_then(|records| records.newer_version) {
        refuse!(
            "the stream has version {version}, and this bmst reads up to {VERSION}: use a newer bmst"
        );
    }
    let mut faults = output.records.as_ref().map_or_else(|| raw_faults(&output), record_faults);
    // Records also show a cut that falls between two frames.
    let lacks_end =
        output.records.as_ref().is_some_and(|records| !records.ended) && output.last_settled;
    let is_cut =
        input.cut.is_some() || lacks_end || matches!(output.end, Some(End::Cut | End::NoTail));
    if is_cut && input.failure.is_none() {
        faults.push(place_of_cut(link, &input, output.end));
    }
    let message = match cause(link, inverted, &input, &output).filter(|_| !faults.is_empty()) {
        Some(cause) => format!("{}\nlikely cause: {cause}", faults.join("; ")),
        None => faults.join("; "),
    };
    match input.failure {
        Some(failure) => {
            remark("note", format_args!("the first {} LLRs were decoded. {message}", input.llrs));
            Err(failure)
        }
        None if faults.is_empty() => Ok(()),
        None => Err(Failure::Data(message)),
    }
}

/// Byte ranges, counted from 0 and with both ends included.
fn listed(damage: &Damage) -> String {
    let range = |range: &std::ops::Range<u64>| {
        format!("{} to {}", range.start, range.end.max(range.start + 1) - 1)
    };
    let ranges = damage.ranges.iter().map(range).collect::<Vec<_>>().join(", ");
    if damage.more == 0 { ranges } else { format!("{ranges} and {} more ranges", damage.more) }
}

fn record_faults(records: &Findings) -> Vec<String> {
    let mut faults = Vec::new();
    if !records.damage.ranges.is_empty() {
        faults.push(format!(
            "bytes {} of the {} written are damaged",
            listed(&records.damage),
            records.written
        ));
    }
    if !records.ended {
        faults.push("the payload's end was not found".into());
    }
    if records.surplus {
        faults.push("more data follows the payload's end, and was not written".into());
    }
    faults
}

fn raw_faults(output: &Tally) -> Vec<String> {
    let mut faults = Vec::new();
    if output.unsettled > 0 {
        let Tally { unsettled, sub_blocks, .. } = output;
        faults.push(format!(
            "bytes {} may be damaged: {unsettled} of {sub_blocks} sub-blocks did not settle",
            listed(&output.flagged)
        ));
    }
    if !output.contradicted.ranges.is_empty() {
        faults.push(format!(
            "bytes {} may be damaged: their frame's tail disagrees",
            listed(&output.contradicted)
        ));
    }
    faults
}

fn place_of_cut(link: &Link, input: &Summary, end: Option<End>) -> String {
    let whole = input.llrs / link.code_bits() as u64;
    let rest = input.llrs % link.code_bits() as u64;
    let frame = whole / link.frame_sub_blocks();
    let sub_block = whole % link.frame_sub_blocks();
    let verdict = if end == Some(End::NoTail) { "has no tail, as if cut" } else { "is cut" };
    let detail = input.cut.as_ref().map_or(String::new(), |detail| format!(" ({detail})"));
    format!(
        "the stream {verdict} after {} LLRs: {rest} into sub-block {sub_block} of frame {frame}{detail}",
        input.llrs
    )
}

/// What the opposite sign makes of the magic number: it flips the all-ones row of each
/// component, in every sub-block whose number is a multiple of `m + 1`.
fn inverted_magic(link: &Link) -> [u8; 4] {
    let all_ones_rows: Vec<bool> =
        link.code.components().flat_map(|(_, k)| (0..k).map(|bit| bit == 0)).collect();
    let flips = (0..32).filter(|bit| {
        let sub_block = bit / link.info_bits();
        let row = bit % link.info_bits() / link.blocks;
        (sub_block as u64 % link.length).is_multiple_of(link.memory as u64 + 1)
            && all_ones_rows[row]
    });
    flips.fold(u32::from_be_bytes(MAGIC), |magic, bit| magic ^ 1 << (31 - bit)).to_be_bytes()
}

fn cause(link: &Link, inverted: bool, input: &Summary, output: &Tally) -> Option<String> {
    let sign = format!(
        "the LLRs have the opposite sign convention: try {}--invert",
        if inverted { "without " } else { "" }
    );
    if input.llrs == 0 {
        return Some("the input is empty".into());
    }
    if output.start == inverted_magic(link) {
        return Some(sign);
    }
    let first_flagged =
        output.flagged.ranges.first().map(|range| 8 * range.start / link.info_bits() as u64);
    let good_records = output.records.as_ref().map_or(0, |records| records.good_records);
    if first_flagged.is_some_and(|first| first <= link.memory as u64) && good_records == 0 {
        return Some(failure_from_the_start(link, input, output));
    }
    if output.records.is_some() && good_records == 0 && output.start != MAGIC {
        let no_header = "the stream decodes but has no header: it was encoded with --raw, its start is missing, or --code differs";
        return Some(input.misreadings.first().cloned().unwrap_or(no_header.into()));
    }
    // A wrong tail spoils what the window holds when it comes, and nothing before.
    let only_near_end = first_flagged.is_none_or(|first| {
        let frame_end = ((first / link.length + 1) * link.length).min(output.sub_blocks);
        first + 3 * link.memory as u64 + 3 >= frame_end
    });
    let is_cut = matches!(output.end, Some(End::Cut | End::NoTail)) && output.wrong_tails == 0;
    let damage = output
        .records
        .as_ref()
        .and_then(|records| Some((records.damage.ranges.last()?, records.written)));
    let length = "--length differs from the encoder's";
    Some(match damage {
        _ if only_near_end && is_cut && (output.records.is_some() || output.end == Some(End::Cut)) => return None,
        _ if only_near_end && output.records.is_none() => format!("{sign}. Else the stream is cut, its end faded, or {length}"),
        _ if only_near_end && output.wrong_tails > 0 => format!("{length}, or a frame's end faded"),
        _ if output.unsettled > 0 => input.misreadings.first().cloned().unwrap_or_else(|| {
            format!("the decoder lost its way in a fade, a burst, a slip or too much noise. Else {length}")
        }),
        Some((last, written)) if last.end == written => format!("frames are missing, or --code or {length}"),
        Some(_) => "the code's error floor, which a larger --memory or Eb/N0 lowers".into(),
        None => return None,
    })
}

fn failure_from_the_start(link: &Link, input: &Summary, output: &Tally) -> String {
    let options = format!(
        "--code, --blocks, --memory or the interleavers differ from the encoder's (here: {link})"
    );
    let cause = match (input.misreadings.first(), input.signal) {
        (Some(misreading), _) => format!("{misreading}. Else {options}"),
        _ if output.end == Some(End::Cut) && output.sub_blocks <= link.memory as u64 + 1 => {
            format!("too little of the stream is there, or {options}")
        }
        (_, Some(signal)) if signal.is_good(link) => {
            format!(
                "the signal looks good, at about {:.1} dB, so {options}, or the stream's start is missing",
                signal.ebn0_db(link)
            )
        }
        (_, Some(signal)) => format!(
            "too much noise. Eb/N0 looks like {:.1} dB, and this rate needs about {:.1}. Else {options}",
            signal.ebn0_db(link).max(-20.0),
            needed_db(link)
        ),
        _ => "the first LLRs are all zero or not numbers".into(),
    };
    input.suspicion.as_ref().map_or(cause.clone(), |suspicion| format!("{suspicion}. Else {cause}"))
}
