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
fn features() -> Vec<&'static str> {
    const ON_LINUX: [&str; 5] = ["neon", "asimd", "sve", "sve2", "hypervisor"];
    macro_rules! detected {
        ($probe:ident: $($name:tt)*) => { vec![$(($name, std::arch::$probe!($name))),*] };
    }
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let asked = detected!(is_x86_feature_detected: "sse2" "ssse3" "avx2" "avx512bw" "gfni");
    #[cfg(target_arch = "aarch64")]
    let asked = detected!(is_aarch64_feature_detected: "neon");
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let asked: Vec<(&str, bool)> = detected!(no_probe:);
    let listed = cpu_info("flags").or_else(|| cpu_info("Features")).unwrap_or_default();
    let listed = ON_LINUX.map(|name| (name, listed.split(' ').any(|own| own == name)));
    let mut names: Vec<_> =
        asked.into_iter().chain(listed).filter(|each| each.1).map(|each| each.0).collect();
    names.dedup();
    names
}

/// On Apple's own chips the plain keys tell of the efficiency cores, and a benchmark runs on the others.
fn macos_caches(ask: impl Fn(&str) -> Option<String>) -> Vec<String> {
    let size = |(level, name): (u8, &str)| {
        let bytes = ask(&format!("hw.perflevel0.{name}")).or_else(|| ask(&format!("hw.{name}")))?;
        Some(format!("L{level} {}K", bytes.parse::<u64>().ok()? >> 10))
    };
    [(1, "l1dcachesize"), (2, "l2cachesize")].into_iter().filter_map(size).collect()
}

fn caches() -> Option<String> {
    let on_linux = |index: usize| {
        let read = |name: &str| {
            read_to_string(format!("/sys/devices/system/cpu/cpu0/cache/index{index}/{name}")).ok()
        };
        let is_data = read("type")?.trim() != "Instruction";
        is_data.then_some(format!("L{} {}", read("level")?.trim(), read("size")?.trim()))
    };
    let mut sizes: Vec<String> = (0..5).filter_map(on_linux).collect();
    if sizes.is_empty() {
        sizes = macos_caches(sysctl);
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
        && features().iter().any(|&name| name == "neon" || name == "asimd")
}

/// Notes how long this program waits for a core. Only Linux tells.
pub struct Rivals {
    start: Instant,
    waited: f64,
}

/// The seconds that a virtual machine's host has taken from a core, as a mean over the `allowed`
/// ones, which is a list such as `0,4-7`. `stat` is Linux's table of times.
fn stolen(stat: &str, allowed: &str) -> f64 {
    let is_allowed = |core: u32| {
        let mut runs =
            allowed.trim().split(',').map(|run| run.split_once('-').unwrap_or((run, run)));
        runs.any(|(first, last)| (first.parse().ok()..=last.parse().ok()).contains(&Some(core)))
    };
    let of_core = |line: &str| {
        let mut fields = line.strip_prefix("cpu")?.split(' ');
        fields.next()?.parse().ok().filter(|&core| is_allowed(core))?;
        fields.nth(7)?.parse::<f64>().ok()
    };
    let ticks: Vec<f64> = stat.lines().filter_map(of_core).collect();
    ticks.iter().sum::<f64>() / 100.0 / ticks.len().max(1) as f64
}

/// The seconds that the main thread has been ready but not running, or has lost to a host.
fn waited() -> f64 {
    let [queue, stat, status] = ["self/schedstat", "stat", "self/status"]
        .map(|name| read_to_string(format!("/proc/{name}")).unwrap_or_default());
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
    let queued = queue.split(' ').nth(1).and_then(|nanoseconds| nanoseconds.parse().ok());
    queued.unwrap_or(0.0) / 1e9 + stolen(&stat, allowed.unwrap_or_default())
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

#[test]
fn only_the_cores_that_run_the_benchmark_count() {
    let stat = "cpu  0 0 0 0 0 0 0 900 0\ncpu0 0 0 0 0 0 0 0 100 0\ncpu1 0 0 0 0 0 0 0 300 0\ncpu2 0 0 0 0 0 0 0 500 0\n";
    assert_eq!(["\t0", "0-1", "0,1-2"].map(|allowed| stolen(stat, allowed)), [1.0, 2.0, 3.0]);
    let ask = |key: &str| Some(if key.contains("perflevel0") { "131072" } else { "65536" }.into());
    assert_eq!(macos_caches(ask), ["L1 128K", "L2 128K"]);
    assert_eq!(
        macos_caches(|key| ask(key).filter(|_| !key.contains("perflevel"))),
        ["L1 64K", "L2 64K"]
    );
    assert_eq!(features().contains(&"sse2"), cfg!(target_feature = "sse2"));
}
