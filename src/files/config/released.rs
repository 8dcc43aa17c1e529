//! What a stored file means by a setting that it lacks: the behaviour of release 0.1.0.
//!
//! These values never follow a default. A later setting gets the value that switches it off.

use super::decoder::Words;
use crate::Code;
use crate::lab::analysis::default_memory;
use crate::options::{Precision, Tuning};
use serde_json::{Map, Value, json};

/// Gives `object` each key of `defaults` that it lacks, at any depth.
fn fill(object: &mut Value, defaults: Value) {
    let (Value::Object(object), Value::Object(defaults)) = (object, defaults) else { return };
    for (key, default) in defaults {
        match object.get_mut(&key) {
            Some(value) => fill(value, default),
            None => _ = object.insert(key, default),
        }
    }
}

fn link(code: Code) -> Value {
    json!({
        "blocks": 10_000usize.div_ceil(code.rows()),
        "memory": default_memory(code),
        "length": 1000,
        "interleaver": "qc",
        "interleaver_seed": 0,
    })
}

fn receiver(code: Code, memory: usize, stored: &Value) -> Value {
    let bits = |key: &str| stored["words"][key].as_u64().map(|bits| bits as usize);
    let paper = stored["paper"] == true;
    let is_long =
        ["channel_bits", "message_bits", "total_bits"].iter().any(|key| bits(key) > Some(8));
    let usual = if paper {
        "float"
    } else if is_long {
        "i16"
    } else {
        "i8"
    };
    let precision = stored["precision"].as_str().unwrap_or(usual);
    let words = (precision != "float").then(|| {
        let register = if precision == "i8" { Precision::I8 } else { Precision::I16 };
        Words::new(register, code, bits("channel_bits"), bits("message_bits"), bits("total_bits"))
    });
    let schedule = stored["schedule"].as_str().unwrap_or(if paper { "sweep" } else { "wave" });
    let is_max_log = code.components().all(|part| part == (8, 4));
    let tuning = Tuning::released(code, memory).entries();
    let tuning: Map<String, Value> =
        tuning.map(|(name, value)| (name.into(), value.into())).collect();
    json!({
        "precision": precision,
        "paper": false,
        "siso": if paper { "butterfly" } else if is_max_log { "max-log" } else { "map" },
        "sweeps": 3,
        "schedule": schedule,
        "iterations": if schedule.ends_with("sweep") { 18 } else { 100 },
        "max_updates": null,
        "delay": memory.saturating_mul(2),
        "words": words,
        "tuning": tuning,
    })
}

/// `object` with every setting of its `link` and `receiver`. Without a code there is nothing to
/// go by, and its reader will say so.
pub(crate) fn completed(object: &Value) -> Value {
    let mut object = object.clone();
    if let Some(code) = object["link"]["code"].as_str().and_then(|code| code.parse().ok()) {
        fill(&mut object["link"], link(code));
        let memory = object["link"]["memory"].as_u64().unwrap_or_default() as usize;
        let receiver = receiver(code, memory, &object["receiver"]);
        fill(&mut object, json!({ "receiver": receiver }));
    }
    object
}
