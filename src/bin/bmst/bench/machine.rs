//! What the operating system tells of the CPU, and of who else uses it.

use std::collections::BTreeMap;
use std::fs::read_to_string;
use std::process::Command;
use std::time::Instant;

/// The first value of a key in Linux's description of the CPUs.
fn cpu_info(key: &str) -> Option<String> {
    let info = read_to_string("/proc/cpuinfo").ok()?;
    let mut pairs = info.lines().filter_map(|line| line.split_once(':'));
    Some(pairs.find(|(own, _)| own.trim() == key)?.1.trim().into())
}

fn sysctl(key: &str) -> Option<String> {
    let asked = Command::new("sysctl").args(["-n", key]).output().ok()?;
    Some(String::from_utf8(asked.stdout).ok()?.trim().into()).filter(|_| asked.status.success())
}

/// The name that the operating system gives the CPU.
pub fn cpu_name() -> String {
    let on_windows = || std::env::var("PROCESSOR_IDENTIFIER").ok();
    let name =
        cpu_info("model name").or_else(on_windows).or_else(|| sysctl("machdep.cpu.brand_string"));
    let name = name.filter(|name| !name.is_empty()).unwrap_or("unknown CPU".into());
    format!("{name} ({})", std::env::consts::ARCH)
}

/// The CPU's features that matter to speed here.
fn features() -> Vec<String> {
    const WANTED: &str = "sse2 ssse3 avx2 avx512bw gfni neon asimd sve sve2 hypervisor";
    let listed = cpu_info("flags").or_else(|| cpu_info("Features")).unwrap_or_default();
    let has = |name: &&str| listed.split(' ').any(|own| own == *name);
    WANTED.split(' ').filter(has).map(String::from).collect()
}

fn caches() -> Option<String> {
    let on_linux = |index: usize| {
        let read = |name: &str| {
            read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}")).ok()
        };
        let is_data = read("type")?.trim() != "Instruction";
        is_data.then_some(format!("L{} {}", read("level")?.trim(), read("size")?.trim()))
    };
    let on_macos = |(level, key): (u8, &str)| {
        Some(format!("L{level} {}K", sysctl(key)?.parse::<u64>().ok()? >> 10))
    };
    let mut sizes: Vec<String> = (0..5).filter_map(on_linux).collect();
    if sizes.is_empty() {
        sizes.extend(
            [(1, "hw.l1dcachesize"), (2, "hw.l2cachesize")].into_iter().filter_map(on_macos),
        );
    }
    (!sizes.is_empty()).then(|| sizes.join(", "))
}

/// All that is known of the CPU, by name.
pub fn describe() -> BTreeMap<String, String> {
    let known = [
        ("cpu", Some(cpu_name())),
        ("family", cpu_info("cpu family").or_else(|| cpu_info("CPU implementer"))),
        ("model", cpu_info("model").or_else(|| cpu_info("CPU part"))),
        ("features", Some(features().join(" ")).filter(|names| !names.is_empty())),
        ("caches", caches()),
    ];
    known.into_iter().filter_map(|(name, value)| Some((name.into(), value?))).collect()
}

/// Whether this is a 32-bit ARM build that leaves the CPU's NEON unused.
pub fn lacks_neon() -> bool {
    cfg!(all(target_arch = "arm", not(has_arrays)))
        && features().iter().any(|name| name == "neon" || name == "asimd")
}

/// Notes how long this program waits for a core. Only Linux tells.
pub struct Rivals {
    start: Instant,
    waited: f64,
}

/// The seconds that the main thread has been ready but not running, and those that a virtual
/// machine's host has taken from each core.
fn waited() -> f64 {
    let number = |file: &str, place: usize| {
        read_to_string(file).ok()?.split_whitespace().nth(place)?.parse::<f64>().ok()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from) as f64;
    number("/proc/self/schedstat", 1).unwrap_or(0.0) / 1e9
        + number("/proc/stat", 8).unwrap_or(0.0) / 100.0 / cores
}

impl Rivals {
    pub fn watch() -> Self {
        Self { start: Instant::now(), waited: waited() }
    }

    pub fn warn(&self) {
        /// A shorter wait is within the usual jitter.
        const LEAST_SECONDS: f64 = 0.1;
        let (lost, all) = (waited() - self.waited, self.start.elapsed().as_secs_f64());
        if lost > LEAST_SECONDS.max(0.05 * all) {
            warning!(
                "other work had this run's core for {:.0}% of the time, so the speeds are too low",
                100.0 * lost / all
            );
        }
    }
}
