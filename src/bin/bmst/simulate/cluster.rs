//! Where frames run: this process's threads and, under `mpirun`, those of the other ranks.

use crate::failure::{Failure, Outcome};
use bmst::config::{CodeSpec, DecoderSpec};
use bmst::sim::{Batch, Counts};
use signal_hook::consts::{SIGINT, SIGTERM};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// A hang-up, if it is known not to be ignored, as it is under `nohup`.
fn heeded_hang_up() -> Option<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    (u128::from_str_radix(ignored.trim(), 16).ok()? >> (SIGHUP - 1) & 1 == 0).then_some(SIGHUP)
}

/// Makes Ctrl-C drop the frames in flight and keep the rest.
fn catch_interrupts() {
    for signal in [SIGINT, SIGTERM].into_iter().chain(heeded_hang_up()) {
        if let Err(error) = signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED)) {
            warning!("signal {signal} will end the run at once: {error}");
        }
    }
}

/// Without MPI, each rank of a launcher runs all the frames. Those of other launchers than Open MPI
/// may each have been given a seed.
#[cfg(not(feature = "mpi"))]
pub fn refuse_ranks(has_seed: bool) -> Outcome {
    let exceeds = |(name, least): &(&str, u64)| {
        std::env::var(name)
            .ok()
            .and_then(|value| value.parse::<u64>().ok())
            .is_some_and(|value| value > *least)
    };
    let sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"];
    let ranks = ["PMI_RANK", "PMIX_RANK", "SLURM_PROCID"];
    let mut signs = sizes.map(|name| (name, 1)).into_iter().chain(ranks.map(|name| (name, 0)));
    match signs.find(exceeds) {
        Some((name, _)) if has_seed && name != sizes[0] => {
            warning!(
                "{name} shows several ranks: each needs its own --seed, or a build with --features mpi"
            );
        }
        Some((name, _)) => refuse!(
            "this build would repeat the same frames on every rank that {name} shows: build with --features mpi"
        ),
        None => {}
    }
    Ok(())
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

fn run_here(
    link: &CodeSpec,
    receiver: &DecoderSpec,
    batch: &Batch,
) -> Outcome<Vec<Option<Counts>>> {
    Ok(batch.run(&receiver.config(link)?, &interrupted)?)
}

pub struct Cluster {
    /// Frames that can run at once.
    pub width: usize,
    #[cfg(feature = "mpi")]
    world: ranks::World,
}

impl Cluster {
    /// Gives the leading process its cluster. Any other serves it, and gets `None` at the end.
    pub fn join(link: &CodeSpec, threads: usize) -> Outcome<Option<Self>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
        catch_interrupts();
        Self::gather(link, threads)
    }

    #[cfg(not(feature = "mpi"))]
    fn gather(_: &CodeSpec, threads: usize) -> Outcome<Option<Self>> {
        Ok(Some(Self { width: threads }))
    }

    #[cfg(not(feature = "mpi"))]
    pub fn run(
        &self,
        link: &CodeSpec,
        receiver: &DecoderSpec,
        batch: &Batch,
    ) -> Outcome<Vec<Option<Counts>>> {
        run_here(link, receiver, batch)
    }
}

#[cfg(feature = "mpi")]
mod ranks {
    use super::{Batch, Cluster, CodeSpec, Counts, DecoderSpec, Failure, Outcome, run_here};
    use bmst::config::BackendName;
    use mpi::traits::{Communicator, Destination, Source};

    pub struct World(mpi::environment::Universe);

    /// A stored receiver leaves its back end out.
    type Order = Option<(DecoderSpec, BackendName, Batch)>;
    type Reply = Result<Vec<Option<Counts>>, String>;

    impl World {
        fn send(&self, rank: usize, message: &impl serde::Serialize) -> Outcome {
            self.0.world().process_at_rank(rank as i32).send(&serde_json::to_vec(message)?[..]);
            Ok(())
        }

        fn receive<T: serde::de::DeserializeOwned>(&self, rank: usize) -> Outcome<T> {
            let (bytes, _) = self.0.world().process_at_rank(rank as i32).receive_vec::<u8>();
            Ok(serde_json::from_slice(&bytes)?)
        }

        fn size(&self) -> usize {
            self.0.world().size() as usize
        }
    }

    impl Cluster {
        pub(super) fn gather(link: &CodeSpec, threads: usize) -> Outcome<Option<Self>> {
            let started = mpi::initialize_with_threading(mpi::Threading::Funneled);
            let Some(world) = started.map(|(universe, _)| World(universe)) else {
                refuse!("cannot start MPI")
            };
            if world.0.world().rank() == 0 {
                return Ok(Some(Self { width: threads * world.size(), world }));
            }
            while let Some((receiver, backend, batch)) = world.receive::<Order>(0)? {
                let reply: Reply = run_here(link, &receiver.on(backend), &batch)
                    .map_err(|failure| failure.message().into());
                world.send(0, &reply)?;
            }
            Ok(None)
        }

        /// Deals the frames out in turn, and collects them in their own order.
        pub fn run(
            &self,
            link: &CodeSpec,
            receiver: &DecoderSpec,
            batch: &Batch,
        ) -> Outcome<Vec<Option<Counts>>> {
            let size = self.world.size();
            let order = |rank: usize| Some((receiver, receiver.backend, batch.share(rank, size)));
            (1..size).try_for_each(|rank| self.world.send(rank, &order(rank)))?;
            let mut replies = vec![run_here(link, receiver, &batch.share(0, size))];
            for rank in 1..size {
                let reply = self.world.receive::<Reply>(rank)?;
                replies.push(
                    reply.map_err(|cause| Failure::Usage(format!("rank {rank} failed: {cause}"))),
                );
            }
            let replies = replies.into_iter().collect::<Outcome<Vec<_>>>()?;
            let count = replies.iter().map(Vec::len).sum();
            Ok((0..count).map(|place| replies[place % size][place / size]).collect())
        }
    }

    impl Drop for Cluster {
        fn drop(&mut self) {
            // An empty message always serialises.
            let _ = (1..self.world.size()).try_for_each(|rank| self.world.send(rank, &Order::None));
        }
    }
}
